import { ANY_WORD } from '#shared/log/patterns';
import { piecesOf, signsOf } from './shape';

interface Branch<T> {
  next: Map<string, Branch<T>>;
  item?: T;
}

const branchIn = <T>(branches: Branch<T>['next'], key: string): Branch<T> =>
  branches.get(key) ?? branches.set(key, { next: new Map() }).get(key)!;

/** Items by their patterns, each given as its `piecesOf`. */
export class PatternTree<T> {
  /** By their signs. Each step from there is a word. */
  private readonly roots = new Map<string, Branch<T>>();

  /** With no item, it takes the pattern out. */
  set(pieces: readonly string[], item: T | undefined): void {
    let branch = branchIn(this.roots, signsOf(pieces));
    for (let i = 1; i < pieces.length; i += 2) branch = branchIn(branch.next, pieces[i]!);
    branch.item = item;
  }

  /** Those whose patterns have some shape in common with this one. */
  overlapping(pieces: readonly string[]): T[] {
    let branches = [this.roots.get(signsOf(pieces))].filter((root) => root !== undefined);
    for (let i = 1; i < pieces.length && branches.length > 0; i += 2) {
      const piece = pieces[i]!;
      const further: Branch<T>[] = [];
      for (const { next } of branches)
        for (const branch of piece === ANY_WORD ? next.values() : [next.get(piece), next.get(ANY_WORD)])
          if (branch) further.push(branch);
      branches = further;
    }
    return branches.flatMap(({ item }) => (item === undefined ? [] : [item]));
  }
}

/** Gives for a shape the index of the pattern that it is like, or -1. No two of the patterns overlap. */
export function patternFinder(patterns: readonly string[]): (shape: string) => number {
  // Most patterns are one shape, and a tree of those would take many times the memory.
  const [plain, tree] = [new Map<string, number>(), new PatternTree<number>()];
  patterns.forEach((pattern, i) =>
    pattern.includes(ANY_WORD) ? tree.set(piecesOf(pattern), i) : plain.set(pattern, i),
  );
  return (shape) =>
    plain.get(shape) ?? (plain.size < patterns.length ? tree.overlapping(piecesOf(shape))[0] : -1) ?? -1;
}
