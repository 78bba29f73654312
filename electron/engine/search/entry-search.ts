import { patternOfTest, type FieldTest } from '#shared/log/field-test';
import { clockOf, type Clock } from '#shared/log/format';
import { isAtLeast, type Level } from '#shared/log/level';
import type { Range } from '#shared/range';
import { literal, type Pattern } from '#shared/search/pattern';
import { termsOf, type Terms } from '#shared/api/query';
import { stripEscapes } from '#shared/text/escapes';
import { levelClues } from '../formats/clues';
import type { Entry } from '../formats/entry';
import { BlockEntries, type Stretch } from '../log/block-entries';
import type { EntryLines, EntryWalker, Line } from '../log/entry-walker';
import { inSpan } from '../log/time-span';
import type { BlockReader } from '../scan/block-reader';
import type { Geometry } from '../scan/geometry';
import type { ByteWindow } from '../source/byte-window';
import type { Codec } from '../text/codec';
import { compileFieldTest, NEVER_ESCAPED } from './field-match';
import { LINES_PER_CHECK, LineTest, termOf, type Term } from './line-test';
import { LongLineSearch } from './long-line';
import { Prefilter } from './prefilter';
import type { LineList } from './search-tasks';
import { isPattern, narrowed, type EntrySelector, type Selector } from './selector';

type Check = Term | ((entry: Entry) => boolean);

/** What was found out about a line that is too long for the window. */
interface LongLine {
  found: ReadonlySet<Term>;
  /** An offset. */
  end: number;
}

/** Selects entries, in a worker. One that crosses the edge of a block is judged whole from both sides, and so alike. */
export class EntrySearch {
  /** A regex met a line that is too long to be tested whole. */
  limited = false;
  /** The offset of the file's last line, if that was met and has no ending yet. */
  openLine?: number;
  /** How many errors the last `select` took, if it was to take first lines at a level. */
  errors = 0;
  private readonly entries: BlockEntries;
  private readonly selector: EntrySelector;
  private readonly lineTest: LineTest;
  private readonly checks: Terms<Check>;
  private readonly hasChecks: boolean;
  private readonly terms: Term[];
  private readonly longLines: LongLineSearch;
  private readonly clock?: Clock;
  /** Each finds every entry that can pass. The first window says which is the best. */
  private prefilters: Prefilter[];
  private long?: LongLine;
  private judged = 0;

  constructor(
    private readonly codec: Codec,
    geometry: Geometry,
    private readonly query: Selector,
  ) {
    const selector = (this.selector = query.entry!);
    const compile = (term: Pattern | FieldTest): Check =>
      isPattern(term) ? termOf(term) : compileFieldTest(term, selector.format);
    this.entries = new BlockEntries(codec, geometry, selector.format);
    this.lineTest = new LineTest(query);
    this.checks = { all: selector.all.map(compile), any: selector.any.map(compile), none: selector.none.map(compile) };
    this.hasChecks = termsOf(selector).length > 0;
    this.terms = [...this.lineTest.terms, ...termsOf(this.checks).filter((check) => typeof check !== 'function')];
    this.longLines = new LongLineSearch(codec, geometry, query.rawEscapes);
    this.clock = clockOf(selector.format);

    const required = [...[...query.all, ...selector.all].map((term) => [term]), query.any, selector.any];
    const clues = selector.level && levelClues(selector.format, selector.level);
    this.prefilters = [
      ...required.map((terms) => prefilterFor(terms, codec)),
      clues && Prefilter.forAny(clues, codec),
    ].filter((one) => one !== undefined);
  }

  /** Counts the selected lines that start in a range, and adds them to `listing` if there is one. */
  select(reader: BlockReader, range: Range, listing: LineList | undefined): number {
    const { lineTest, selector } = this;
    const testsLines = lineTest.terms.length > 0;
    const [listed, continued] = [listing?.lines.length ?? 0, listing?.continuing.length ?? 0];
    const talliesErrors = selector.firstLine && selector.level;
    this.errors = 0;
    return (
      this.visit(reader, range, (stretch) => {
        const { walker, firstLine, lastLine } = stretch;
        const { startOffset } = walker.window;
        let count = (this.errors = 0);
        if (listing) [listing.lines.length, listing.continuing.length] = [listed, continued];
        this.forEach(reader, stretch, (lines) => {
          for (
            let line: Line | undefined = lines.first;
            line;
            line = selector.firstLine ? undefined : walker.next(line, lines)
          ) {
            if (line.start < firstLine || line.start > lastLine) continue;
            const long = line.cut ? this.longLine(reader, walker, line) : undefined;
            if (testsLines && !(long ? lineTest.acceptsFound(long.found) : lineTest.accepts(this.shown(walker, line))))
              continue;
            count++;
            if (talliesErrors && this.levelOf(reader, walker, lines) === 'error') this.errors++;
            listing?.lines.push(startOffset + line.start, long?.end ?? startOffset + line.end, 0);
            if (line.start > lines.start) listing?.continuing.push(startOffset + line.start);
          }
        });
        return count;
      }) ?? 0
    );
  }

  /** Like `BlockEntries.visit`, for as much of the range as the span of time can lie in. */
  visit<T>(reader: BlockReader, range: Range, work: (stretch: Stretch) => T): T | undefined {
    return this.entries.visit(reader, narrowed(range, this.query), work);
  }

  /** Calls `take` for each entry that passes and has a line in the stretch. */
  forEach(reader: BlockReader, { walker, firstLine, lastLine }: Stretch, take: (lines: EntryLines) => void): void {
    const { window } = walker;
    const last = walker.entryAt(lastLine);
    let from = walker.entryAt(firstLine).start;
    const prefilter = this.bestPrefilter(window, from, last.start);
    this.long = undefined;
    prefilter?.begin(window);
    while (from <= last.start) {
      let hit = prefilter ? prefilter.next(window, from, last.end) : from;
      // What a long line holds is not all in the window.
      if (hit < 0 && last.last.cut) hit = last.start;
      if (hit < 0) break;
      const lines =
        hit >= last.start ? last : walker.entryAt(Math.max(from, this.codec.breaks.previous(window, from, hit)));
      if (++this.judged % LINES_PER_CHECK === 0) reader.checkIn();
      if (this.passes(reader, walker, lines)) take(lines);
      from = lines.end;
    }
    if (walker.openLine !== undefined) this.openLine = window.startOffset + walker.openLine;
    if (last.last.cut && this.longLine(reader, walker, last.last).end === reader.size)
      this.openLine = window.startOffset + last.last.start;
  }

  read(reader: BlockReader, walker: EntryWalker, lines: EntryLines): Entry {
    return (lines.entry ??= this.entries.read(reader, walker, lines));
  }

  /** A line as patterns see it. */
  private shown(walker: EntryWalker, line: Line): string {
    const { rawEscapes } = this.query;
    if (!rawEscapes && line.textStart === line.start) return walker.textOf(line);
    const text = this.codec.decode(walker.window, line.start, line.textEnd);
    return rawEscapes ? text : stripEscapes(text);
  }

  private levelOf(reader: BlockReader, walker: EntryWalker, lines: EntryLines): Level | undefined {
    return lines.first.level ?? this.read(reader, walker, lines).mark?.level;
  }

  private passes(reader: BlockReader, walker: EntryWalker, lines: EntryLines): boolean {
    const { level, span } = this.selector;
    if (level && !isAtLeast(this.levelOf(reader, walker, lines), level)) return false;
    if (span) {
      const stamp = this.read(reader, walker, lines).stamp ?? walker.stampAbove(lines.start);
      if (!stamp || !inSpan(span, stamp, this.clock!)) return false;
    }
    return !this.hasChecks || this.passesChecks(reader, walker, lines);
  }

  private passesChecks(reader: BlockReader, walker: EntryWalker, lines: EntryLines): boolean {
    const { all, any, none } = this.checks;
    const passes = (check: Check): boolean => {
      if (typeof check === 'function') {
        const entry = this.read(reader, walker, lines);
        return !entry.reader.isHeader(entry.text) && check(entry);
      }
      for (let line: Line | undefined = lines.first; line; line = walker.next(line, lines)) {
        if (
          line.cut ? this.longLine(reader, walker, line).found.has(check) : check.regex.test(this.shown(walker, line))
        )
          return true;
      }
      return false;
    };
    return all.every(passes) && !none.some(passes) && (any.length === 0 || any.some(passes));
  }

  private longLine(reader: BlockReader, walker: EntryWalker, line: Line): LongLine {
    this.limited ||= this.terms.some(({ pattern }) => pattern.regex);
    const start = walker.window.startOffset + line.start;
    return (this.long ??= reader.keeping(walker.window, () => this.longLines.test(reader, start, this.terms)));
  }

  private bestPrefilter(window: ByteWindow, from: number, to: number): Prefilter | undefined {
    if (this.prefilters.length > 1) {
      const counts = this.prefilters.map((prefilter) => {
        let count = 0;
        prefilter.begin(window);
        for (let at = from; (at = prefilter.next(window, at, to) + 1) > 0;) count++;
        return count;
      });
      this.prefilters = [this.prefilters[counts.indexOf(Math.min(...counts))]!];
    }
    return this.prefilters[0];
  }
}

/** For entries that one of the terms matches. */
function prefilterFor(terms: (Pattern | FieldTest)[], codec: Codec): Prefilter | undefined {
  const patterns = terms.map((term) => {
    if (isPattern(term)) return term;
    if (term.field === 'level' || term.field === 'time') return undefined;
    return term.operator === '~' ? patternOfTest(term) : term.operator === '=' ? literal(term.value) : undefined;
  });
  if (!patterns.every((pattern) => pattern !== undefined)) return undefined;
  return Prefilter.for(patterns.map(termOf), codec, terms.every(isPattern) ? undefined : NEVER_ESCAPED);
}
