import { ANY_WORD } from '#shared/log/patterns';
import { piecesOf } from './shape';

interface Branch<T> {
  next: Map<string, Branch<T>>;
  item?: T;
}

const newBranch = <T>(): Branch<T> => ({ next: new Map() });

/** Items by their patterns, each given as its `piecesOf`. */
export class PatternTree<T> {
  /** By the number of pieces. */
  private readonly roots: Branch<T>[] = [];

  /** @param patterns No two of them overlap. */
  static of<T>(patterns: readonly string[], itemOf: (pattern: string, index: number) => T): PatternTree<T> {
    const tree = new PatternTree<T>();
    patterns.forEach((pattern, index) => tree.set(piecesOf(pattern), itemOf(pattern, index)));
    return tree;
  }

  ofShape(shape: string): T | undefined {
    return this.overlapping(piecesOf(shape))[0];
  }

  /** With no item, it takes the pattern out. */
  set(pieces: readonly string[], item: T | undefined): void {
    let branch = (this.roots[pieces.length] ??= newBranch());
    for (const piece of pieces) branch = branch.next.get(piece) ?? branch.next.set(piece, newBranch()).get(piece)!;
    branch.item = item;
  }

  /** Those whose patterns have some shape in common with this one. */
  overlapping(pieces: readonly string[]): T[] {
    let branches = [this.roots[pieces.length] ?? newBranch<T>()];
    for (let i = 0; i < pieces.length && branches.length > 0; i++) {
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
