import { PATTERN_FIELD, patternOfTest, type FieldTest } from '#shared/log/field-test';
import { clockOf, type Clock } from '#shared/log/format';
import { isAtLeast, type Level } from '#shared/log/level';
import type { Range } from '#shared/range';
import { literal, type Pattern } from '#shared/search/pattern';
import { termsOf, type Terms } from '#shared/api/query';
import { stripEscapes } from '#shared/text/escapes';
import { levelClues } from '../formats/clues';
import type { Entry } from '../formats/entry';
import { clueOf } from '../formats/shape';
import { CONTINUES, STARTS_ERROR } from '../kernel/layout';
import { BlockEntries, type Stretch } from '../log/block-entries';
import { EntryShapes } from '../log/entry-shapes';
import type { EntryLines, EntryWalker, Line } from '../log/entry-walker';
import { inSpan } from '../log/time-span';
import type { Reading } from '../regex/automaton';
import type { BlockReader } from '../scan/block-reader';
import type { Geometry } from '../scan/geometry';
import type { ByteWindow } from '../source/byte-window';
import type { Codec } from '../text/codec';
import { compileFieldTest, NEVER_ESCAPED, ShapeTest } from './field-match';
import { LINES_PER_CHECK, LineTest } from './line-test';
import { LongLineTest, type LongLine } from './long-line';
import { Prefilter } from './prefilter';
import { LineList } from './line-list';
import { isPattern, narrowed, type EntrySelector, type Selector } from './selector';
import { Stretches } from './stretches';
import { Term } from './term';

type Check = Term | ShapeTest | ((entry: Entry) => boolean);

/** Selects entries, in a worker. One that crosses the edge of a block is judged whole from both sides, and so alike. */
export class EntrySearch {
  /** A regex met a line that is too long to be tested whole. */
  limited = false;
  /** The offset of the file's last line, if that was met and has no ending yet. */
  openLine?: number;
  /** The patterns that an entry is selected for. */
  readonly wanted: Term[];
  private readonly entries: BlockEntries;
  private readonly selector: EntrySelector;
  private readonly lineTest: LineTest;
  private readonly checks: Terms<Check>;
  private readonly hasChecks: boolean;
  private readonly terms: Term[];
  private readonly longLines: LongLineTest;
  private readonly clock?: Clock;
  /** Each finds every entry that can pass. The first window says which is the best. */
  private prefilters: Prefilter[];
  private shapes?: EntryShapes;
  private reader?: BlockReader;
  private long?: LongLine;
  private judged = 0;

  constructor(
    private readonly codec: Codec,
    geometry: Geometry,
    private readonly query: Selector,
    checkIn = (): void => this.reader!.checkIn(),
  ) {
    const selector = (this.selector = query.entry!);
    const { rawEscapes } = query;
    const reading: Reading = { charset: codec.charset, rawEscapes, checkIn };
    const compile = (term: Pattern | FieldTest): Check =>
      isPattern(term)
        ? new Term(term, reading)
        : term.field === PATTERN_FIELD
          ? new ShapeTest(term)
          : compileFieldTest(term, selector.format);
    this.entries = new BlockEntries(codec, geometry, selector.format);
    this.lineTest = new LineTest(query, reading);
    this.checks = { all: selector.all.map(compile), any: selector.any.map(compile), none: selector.none.map(compile) };
    this.wanted = [...this.checks.all, ...this.checks.any].filter((check) => check instanceof Term);
    this.hasChecks = termsOf(selector).length > 0;
    this.terms = [...this.lineTest.terms, ...termsOf(this.checks).filter((check) => check instanceof Term)];
    this.longLines = new LongLineTest(new Stretches(codec, geometry, rawEscapes));
    this.clock = clockOf(selector.format);

    const required = [...[...query.all, ...selector.all].map((term) => [term]), query.any, selector.any];
    if (selector.clue) required.push([literal(selector.clue)]);
    const clues = selector.level && levelClues(selector.format, selector.level);
    this.prefilters = [
      ...required.map((terms) => prefilterFor(terms, codec, reading)),
      clues && Prefilter.forAny(clues, codec),
    ].filter((one) => one !== undefined);
  }

  /** The selected lines that start in a range. */
  select(reader: BlockReader, range: Range): LineList {
    const { lineTest, selector } = this;
    const testsLines = lineTest.terms.length > 0;
    const marksErrors = selector.firstLine && selector.level;
    const list = new LineList(range.start);
    [this.openLine, this.limited] = [undefined, false];
    this.visit(reader, range, (stretch) => {
      const { walker, firstLine, lastLine } = stretch;
      const { startOffset } = walker.window;
      list.cutTo(0);
      this.forEach(reader, stretch, (lines) => {
        for (
          let line: Line | undefined = lines.first;
          line;
          line = selector.firstLine ? undefined : walker.next(line, lines)
        ) {
          if (line.start < firstLine || line.start > lastLine) continue;
          const long = line.cut ? this.longLine(reader, walker, line) : undefined;
          const own = line;
          if (testsLines && !lineTest.acceptsIf((term) => this.holds(reader, walker, own, term))) continue;
          const isError = marksErrors && this.levelOf(reader, walker, lines) === 'error';
          const mark = isError ? STARTS_ERROR : line.start > lines.start ? CONTINUES : undefined;
          list.add(startOffset + line.start, long?.end ?? startOffset + line.end, mark);
        }
      });
    });
    return list;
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
    this.reader = reader;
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

  /** Whether some line of an entry passes the tests of single lines. */
  hasSelectedLine(reader: BlockReader, walker: EntryWalker, lines: EntryLines): boolean {
    const { lineTest } = this;
    if (lineTest.terms.length === 0) return true;
    for (let line: Line | undefined = lines.first; line; line = walker.next(line, lines)) {
      const own = line;
      if (lineTest.acceptsIf((term) => this.holds(reader, walker, own, term))) return true;
    }
    return false;
  }

  read(reader: BlockReader, walker: EntryWalker, lines: EntryLines): Entry {
    return (lines.entry ??= this.entries.read(reader, walker, lines));
  }

  private holds(reader: BlockReader, walker: EntryWalker, line: Line, term: Term): boolean {
    if (line.cut) return this.longLine(reader, walker, line).found.has(term);
    const { address } = walker.window;
    const inPlace = this.codec.bytewise && !term.simple;
    return (
      (inPlace ? term.testBytes(address + line.start, address + line.textEnd) : undefined) ??
      term.test(this.shown(walker, line))
    );
  }

  /** A line as patterns see it. */
  private shown(walker: EntryWalker, line: Line): string {
    const { rawEscapes } = this.query;
    if (!rawEscapes && line.textStart === line.start) return walker.textOf(line);
    const text = this.codec.decode(walker.window, line.start, line.textEnd);
    return rawEscapes ? text : stripEscapes(text);
  }

  private levelOf(reader: BlockReader, walker: EntryWalker, lines: EntryLines): Level | undefined {
    return lines.first.header?.level ?? this.read(reader, walker, lines).mark?.level;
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
    let shape: string | undefined;
    const passes = (check: Check): boolean => {
      if (check instanceof ShapeTest) {
        shape ??= (this.shapes ??= new EntryShapes()).of(walker, lines, () => this.read(reader, walker, lines)).shape;
        return !walker.isHeader(lines) && check.passes(shape);
      }
      if (typeof check === 'function') {
        const entry = this.read(reader, walker, lines);
        return !entry.reader.isHeader(entry.text) && check(entry);
      }
      for (let line: Line | undefined = lines.first; line; line = walker.next(line, lines)) {
        if (this.holds(reader, walker, line, check)) return true;
      }
      return false;
    };
    return all.every(passes) && !none.some(passes) && (any.length === 0 || any.some(passes));
  }

  private longLine(reader: BlockReader, walker: EntryWalker, line: Line): LongLine {
    const start = walker.window.startOffset + line.start;
    this.long ??= reader.keeping(walker.window, () => this.longLines.test(reader, start, this.terms));
    this.limited ||= this.long.limited;
    return this.long;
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
function prefilterFor(terms: (Pattern | FieldTest)[], codec: Codec, reading: Reading): Prefilter | undefined {
  const patterns = terms.map((term) => {
    if (isPattern(term)) return term;
    if (term.field === PATTERN_FIELD) {
      const clue = term.operator === '=' ? clueOf(term.value) : undefined;
      return clue === undefined ? undefined : literal(clue);
    }
    if (term.field === 'level' || term.field === 'time') return undefined;
    return term.operator === '~' ? patternOfTest(term) : term.operator === '=' ? literal(term.value) : undefined;
  });
  if (!patterns.every((pattern) => pattern !== undefined)) return undefined;
  return Prefilter.for(
    patterns.map((pattern) => new Term(pattern, reading)),
    codec,
    terms.every(isPattern) ? undefined : NEVER_ESCAPED,
  );
}
