import { ANY_VALUE, ANY_WORD } from '#shared/log/patterns';
import { PatternTree } from '../formats/pattern-tree';
import { groupsOf } from '../formats/samples';
import { piecesOf, signsOf } from '../formats/shape';

// Shapes that differ only in words which seem to be values get one pattern. No two patterns ever have a shape in common,
// seen or not. So a filter for a pattern selects just the entries that were counted for it.

interface Group {
  pieces: string[];
  /** Indexes of what was given. */
  members: number[];
}

/** So many different words at one place show that it holds a value. */
const MANY_WORDS = { usual: 4, first: 8 };
/** A pattern keeps at least this many words. */
const LEAST_WORDS = 2;

/** A name in code, but not that of an error or a constant, since those say what happened. */
const NAME = /^(?!.*(?:Exception|Error|[A-Z]{2})\.?$).*\w[./_$-]\w/;
const TRUTH = /^(?:true|false|null|nil|none|undefined)\.?$/i;
const BEFORE_NAME = /^(?:user(?:name)?|login|account|host(?:name)?|name|table|queue|topic|tenant|bucket)$/i;
/** It says what happened, or how that went. */
const VERB = /^(?:[a-z]{3,}(?:ed|ing)|ok|up|down|error|failure|success(?:ful)?|done|timeout)\.*$/i;

const isMark = (word: string): boolean => word === ANY_VALUE || word === ANY_WORD;
const placesOf = (pieces: readonly string[]): number[] =>
  Array.from({ length: pieces.length >> 1 }, (_, i) => 2 * i + 1);

/** By its look, or by what stands around it. */
function seemsValue(pieces: readonly string[], place: number): boolean {
  const [before = '', left, word, right] = [-2, -1, 0, 1].map((step) => pieces[place + step]) as [string?, ...string[]];
  if (isMark(word!) || TRUTH.test(word!) || (place > 1 && NAME.test(word!))) return true;
  return (/['"]$/.test(left!) && /^['"]/.test(right!)) || (BEFORE_NAME.test(before) && !VERB.test(word!));
}

function commonPieces([first, ...others]: readonly Group[]): string[] {
  return first!.pieces.map((piece, i) => (others.every(({ pieces }) => pieces[i] === piece) ? piece : ANY_WORD));
}

/** Enough of it is left to say what the message is. */
function isTelling(pieces: readonly string[]): boolean {
  const words = placesOf(pieces).map((place) => pieces[place]!);
  const kept = words.filter((word) => /\p{L}/u.test(word)).length;
  return kept >= LEAST_WORDS && kept > words.filter((word) => word === ANY_WORD).length;
}

/** Whether groups that differ only at one place are of one kind. */
function vary(groups: readonly Group[], place: number): boolean {
  const words = groups.map(({ pieces }) => pieces[place]!);
  const nouns = words.filter((word) => !VERB.test(word));
  if (place > 1 && words.some(isMark) && nouns.length === words.length) return true;
  return nouns.length > words.length / 2 && nouns.length >= (place > 1 ? MANY_WORDS.usual : MANY_WORDS.first);
}

/** Groups with the same signs between their words. */
class Grouping {
  readonly groups = new Set<Group>();
  private readonly tree = new PatternTree<Group>();

  constructor(
    groups: readonly Group[],
    private readonly isLoose: boolean,
  ) {
    for (const group of groups) this.add(group);
    const places = placesOf(groups[0]!.pieces).reverse();
    for (let before = Infinity; this.groups.size > 1 && this.groups.size < before;) {
      before = this.groups.size;
      for (const alike of this.alikeBut(seemsValue)) this.join(alike);
      for (const place of places)
        for (const alike of this.alikeBut((_, other) => other === place))
          if (isLoose || vary(alike, place)) this.join(alike);
    }
  }

  private add(group: Group): void {
    this.groups.add(group);
    this.tree.set(group.pieces, group);
  }

  private alikeBut(isOpen: (pieces: string[], place: number) => boolean): Group[][] {
    const keyOf = ({ pieces }: Group): string => {
      let key = '';
      for (let place = 1; place < pieces.length; place += 2) key += isOpen(pieces, place) ? ' ' : `${pieces[place]} `;
      return key;
    };
    return groupsOf([...this.groups], keyOf).flatMap(([, alike]) => (alike.length > 1 ? [alike] : []));
  }

  /** With all others that their pattern would overlap, or not at all. */
  private join(alike: Group[]): void {
    let joined = alike.filter((group) => this.groups.has(group));
    while (joined.length > 1) {
      const pieces = commonPieces(joined);
      if (!this.isLoose && !isTelling(pieces)) return;
      const count = joined.length;
      joined = this.tree.overlapping(pieces);
      if (joined.length > count) continue;
      for (const group of joined) if (this.groups.delete(group)) this.tree.set(group.pieces, undefined);
      return this.add({ pieces, members: joined.flatMap(({ members }) => members) });
    }
  }
}

/**
 * The patterns for some shapes, each with the indexes of its own.
 * @param shapes Patterns may be among them, if no two overlap.
 * @param isLoose Any two that differ in one word are joined.
 */
export function groupShapes(shapes: readonly string[], isLoose = false): { pattern: string; members: number[] }[] {
  const groups = shapes
    .map((shape, i) => [shape, i] as const)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([shape, i]): Group => ({ pieces: piecesOf(shape), members: [i] }));
  return groupsOf(groups, ({ pieces }) => signsOf(pieces))
    .flatMap(([, alike]) => (alike.length > 1 ? [...new Grouping(alike, isLoose).groups] : alike))
    .map(({ pieces, members }) => ({ pattern: pieces.join(''), members }));
}
