import { firstIndex, type Direction, type Range } from '#shared/range';
import type { Locator, Place } from '../regex/locator';
import type { BlockReader } from '../scan/block-reader';
import { ShownText } from '../text/shown-text';
import type { Stretches } from './stretches';
import type { Term } from './term';

/** Finds where the matches lie in a line of any length. */
export class LineMatches {
  constructor(private readonly stretches: Stretches) {}

  /** The first match in `line` that starts at or after `from`, or going backwards, the last that starts before it. */
  locate(reader: BlockReader, line: Range, term: Term, from: number, direction: Direction): Range | undefined {
    let seen = 0;
    // A pattern such as `x*` matches nothing everywhere; that is worth one stop in a line, not one a character.
    const isStop = ({ start, end }: Range): boolean => seen++ === 0 || start < end;
    const here = this.stretches.stretchAt(line, from);
    if (direction > 0) {
      for (const match of this.within(reader, line, term, here)) if (isStop(match) && match.start >= from) return match;
      return undefined;
    }
    // An automaton may read far beyond the stretches that it searches, so each try takes twice as many.
    for (let until = here + 2, count = 2; until > 0; until -= count, count *= term.locator ? 2 : 1) {
      let nearest: Range | undefined;
      seen = 0;
      for (const match of this.within(reader, line, term, Math.max(0, until - count), until)) {
        if (match.start >= from) break;
        if (isStop(match)) nearest = match;
      }
      if (nearest) return nearest;
    }
    return undefined;
  }

  /** The matches that start in the stretches from `first` and before `until`, but not before the offset `floor`. */
  *within(reader: BlockReader, line: Range, term: Term, first: number, until = Infinity, floor = 0): Generator<Range> {
    const { locator } = term;
    if (locator) return yield* this.located(reader, line, locator, first, until, floor);
    const length = this.stretches.lengthIn(line);
    const regex = new RegExp(term.regex, `${term.regex.flags}g`);
    for (let number = first; number < until && line.start + number * length < line.end; number++) {
      const stretch = this.stretches.read(reader, line.start, line.start + number * length, length);
      const { window, lead, start, end, reach } = stretch;
      if (start > reach || !this.stretches.mayMatch(term, stretch)) continue;
      const shown = new ShownText(this.stretches.codec, window, { start: lead, end: reach }, this.stretches.rawEscapes);
      regex.lastIndex = indexFrom(shown, floor);
      for (const { index, 0: text } of shown.text.matchAll(regex)) {
        const match = shown.rangeOf({ start: index, end: index + text.length });
        if (end < reach && match.start >= window.startOffset + end) break;
        floor = match.end;
        if (match.start >= window.startOffset + start) yield match;
      }
    }
  }

  private *located(
    reader: BlockReader,
    line: Range,
    locator: Locator,
    first: number,
    until: number,
    floor: number,
  ): Generator<Range> {
    const recent = new Map<number, ShownText>();
    const shownAt = (number: number): ShownText | undefined => {
      const piece = recent.has(number) ? undefined : this.stretches.piece(reader, line, number);
      if (piece && recent.size > 3) recent.clear();
      if (piece)
        recent.set(number, new ShownText(this.stretches.codec, piece.window, piece, this.stretches.rawEscapes));
      return recent.get(number);
    };
    const pieces = (number: number): string | undefined => shownAt(number)?.text;
    const opening = shownAt(first);
    let from: Place | undefined = opening && { piece: first, index: indexFrom(opening, floor) };
    for (let match; from && from.piece < until && (match = locator.find(pieces, from, until));) {
      const start = shownAt(match.start.piece)!.startOf(match.start.index);
      yield { start, end: Math.max(start, shownAt(match.end.piece)!.endOf(match.end.index)) };
      from = locator.after(pieces, match);
    }
  }
}

/** The index of the first character that starts at or after an offset. */
function indexFrom(shown: ShownText, offset: number): number {
  return offset <= shown.endOf(0) ? 0 : firstIndex(shown.text.length, (index) => shown.startOf(index) >= offset);
}
