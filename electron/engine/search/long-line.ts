import { firstIndex, type Direction, type Range } from '#shared/range';
import { stripEscapes } from '#shared/text/escapes';
import { isOver } from '../regex/automaton';
import type { Locator, Place } from '../regex/locator';
import type { BlockReader } from '../scan/block-reader';
import type { Geometry } from '../scan/geometry';
import type { ByteWindow } from '../source/byte-window';
import type { Codec } from '../text/codec';
import { ShownText } from '../text/shown-text';
import { Prefilter } from './prefilter';
import type { Term } from './term';

/** Text before a piece, so that `^` fails there and lookbehind and word edges work. */
const LEAD_BYTES = 256;

/** A stretch of a line in which matches may start, with text on both sides for them to run into. */
interface Stretch {
  window: ByteWindow;
  /** Indexes: the lead starts at `lead`, the stretch runs from `start` to `end`, and the overlap ends at `reach`. */
  lead: number;
  start: number;
  end: number;
  reach: number;
  /** The offset of the next line, if this line ends by `reach`. */
  lineEnd?: number;
}

/** What was found out about a line that is too long for a window. */
export interface LongLine {
  found: ReadonlySet<Term>;
  /** An offset. */
  end: number;
  /** V8 has tested a regex on overlapping stretches, and may have missed a longer match. */
  limited: boolean;
}

/** Searches inside one line of any length, a bounded stretch at a time. An automaton reads on from each to the next. */
export class LongLineSearch {
  private readonly stretchBytes: number;
  private readonly prefilters = new Map<Term, Prefilter | undefined>();

  constructor(
    private readonly codec: Codec,
    private readonly geometry: Geometry,
    private readonly rawEscapes: boolean,
  ) {
    this.stretchBytes = Math.ceil(geometry.regexLineBytes / 4);
  }

  /** Finds which terms the line that starts at `start` holds, and where it ends. */
  test(reader: BlockReader, start: number, terms: readonly Term[]): LongLine {
    const found = new Set<Term>();
    const possible = new Set<Term>();
    const end = this.sweep(reader, start, (stretch) => {
      for (const term of terms) {
        if (found.has(term) || possible.has(term) || !this.mayMatch(term, stretch)) continue;
        if (!term.simple) possible.add(term);
        else if (this.startsMatch(term, stretch)) found.add(term);
      }
    });
    let limited = false;
    for (const term of possible) {
      const verdict = this.readThrough(reader, { start, end }, term);
      if (verdict) found.add(term);
      if (verdict !== undefined) continue;
      limited = true;
      this.sweep(reader, start, (stretch) => {
        if (!found.has(term) && this.mayMatch(term, stretch) && this.startsMatch(term, stretch)) found.add(term);
      });
    }
    return { found, end, limited };
  }

  /** The first match in `line` that starts at or after `from`, or going backwards, the last that starts before it. */
  locate(reader: BlockReader, line: Range, term: Term, from: number, direction: Direction): Range | undefined {
    let seen = 0;
    // A pattern such as `x*` matches nothing everywhere; that is worth one stop in a line, not one a character.
    const isStop = ({ start, end }: Range): boolean => seen++ === 0 || start < end;
    const here = this.stretchAt(line, from);
    if (direction > 0) {
      for (const match of this.matches(reader, line, term, here))
        if (isStop(match) && match.start >= from) return match;
      return undefined;
    }
    // An automaton may read far beyond the stretches that it searches, so each try takes twice as many.
    for (let until = here + 2, count = 2; until > 0; until -= count, count *= term.locator ? 2 : 1) {
      let nearest: Range | undefined;
      seen = 0;
      for (const match of this.matches(reader, line, term, Math.max(0, until - count), until)) {
        if (match.start >= from) break;
        if (isStop(match)) nearest = match;
      }
      if (nearest) return nearest;
    }
    return undefined;
  }

  /** The number of the stretch of a line that holds an offset. */
  stretchAt(line: Range, offset: number): number {
    return Math.floor((Math.max(line.start, Math.min(offset, line.end - 1)) - line.start) / this.lengthIn(line));
  }

  /** The matches that start in the stretches from `first` and before `until`, but not before the offset `floor`. */
  *matches(reader: BlockReader, line: Range, term: Term, first: number, until = Infinity, floor = 0): Generator<Range> {
    const { locator } = term;
    if (locator) return yield* this.located(reader, line, locator, first, until, floor);
    const length = this.lengthIn(line);
    const regex = new RegExp(term.regex, `${term.regex.flags}g`);
    for (let number = first; number < until && line.start + number * length < line.end; number++) {
      const stretch = this.read(reader, line.start, line.start + number * length, length);
      const { window, lead, start, end, reach } = stretch;
      if (start > reach || !this.mayMatch(term, stretch)) continue;
      const shown = new ShownText(this.codec, window, { start: lead, end: reach }, this.rawEscapes);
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
      const piece = recent.has(number) ? undefined : this.piece(reader, line, number);
      if (piece && recent.size > 3) recent.clear();
      if (piece) recent.set(number, new ShownText(this.codec, piece.window, piece, this.rawEscapes));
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

  /** Whether the line matches. Nothing if the term has no automaton, or gives it up. */
  private readThrough(reader: BlockReader, line: Range, term: Term): boolean | undefined {
    const automaton = term.fastAutomaton;
    if (!automaton) return undefined;
    const { dfa } = automaton;
    let row = dfa.start();
    for (let number = 0, piece; !isOver(row) && (piece = this.piece(reader, line, number)); number++) {
      if (!term.fastAutomaton) return undefined;
      const { window, start, end } = piece;
      const state = dfa.stateAt(row);
      term.bytes += end - start;
      row =
        (this.codec.bytewise ? automaton.readBytes(row, window.address + start, window.address + end) : undefined) ??
        automaton.readText(dfa.rowOf(state), this.shown(window, start, end));
    }
    return automaton.ends(row);
  }

  /** Calls `visit` for each stretch of a line, and gives the line's end. */
  private sweep(reader: BlockReader, lineStart: number, visit: (stretch: Stretch) => void): number {
    for (let offset = lineStart; ; offset += this.stretchBytes) {
      const stretch = this.read(reader, lineStart, offset, this.stretchBytes);
      visit(stretch);
      if (stretch.lineEnd !== undefined) return stretch.lineEnd;
    }
  }

  private startsMatch(term: Term, { window, lead, start, end, reach, lineEnd }: Stretch): boolean {
    const regex = new RegExp(term.regex, `${term.regex.flags}g`);
    regex.lastIndex = this.shown(window, lead, start).length;
    const match = regex.exec(this.shown(window, lead, reach));
    return match !== null && (lineEnd !== undefined || match.index < this.shown(window, lead, end).length);
  }

  private shown(window: ByteWindow, from: number, to: number): string {
    const text = this.codec.decode(window, from, to);
    return this.rawEscapes ? text : stripEscapes(text);
  }

  /** A line that can be tested whole is one stretch. */
  private lengthIn({ start, end }: Range): number {
    return end - start <= this.geometry.regexLineBytes ? this.geometry.regexLineBytes : this.stretchBytes;
  }

  /** A stretch without the text around it, or nothing outside the line. */
  private piece(reader: BlockReader, line: Range, number: number): (Range & { window: ByteWindow }) | undefined {
    const offset = line.start + number * this.lengthIn(line);
    if (number < 0 || offset >= line.end) return undefined;
    const { window, start, end, reach } = this.read(reader, line.start, offset, this.lengthIn(line));
    return { window, start: offset - window.startOffset < reach || number === 0 ? start : end, end };
  }

  private mayMatch(term: Term, { window, start, reach }: Stretch): boolean {
    if (!this.prefilters.has(term)) this.prefilters.set(term, Prefilter.for([term], this.codec));
    const prefilter = this.prefilters.get(term);
    prefilter?.begin(window);
    return !prefilter || prefilter.next(window, start, reach) >= 0;
  }

  private read(reader: BlockReader, lineStart: number, offset: number, length: number): Stretch {
    const { codec } = this;
    const overlap = this.geometry.regexMatchBytes;
    const window = reader.read(offset - LEAD_BYTES - codec.margin, offset + length + overlap + codec.margin);
    const first = Math.max(0, lineStart - window.startOffset);
    const index = offset - window.startOffset;
    const limit = Math.min(window.bytes.length, index + length + overlap);
    const lineBreak = codec.breaks.next(window, index, Math.min(window.bytes.length, limit + codec.endingBytes));
    const ends = lineBreak >= 0 || window.startOffset + limit === reader.size;
    const cut = (at: number): number => (at <= first ? first : Math.max(first, codec.cutBefore(window, at)));
    const reach = lineBreak >= 0 ? codec.breaks.endingStart(window, first, lineBreak) : ends ? limit : cut(limit);
    return {
      window,
      lead: cut(index - LEAD_BYTES),
      start: cut(index),
      end: index + length < reach ? cut(index + length) : reach,
      reach,
      lineEnd: ends ? window.startOffset + (lineBreak >= 0 ? lineBreak : limit) : undefined,
    };
  }
}

/** The index of the first character that starts at or after an offset. */
function indexFrom(shown: ShownText, offset: number): number {
  return offset <= shown.endOf(0) ? 0 : firstIndex(shown.text.length, (index) => shown.startOf(index) >= offset);
}
