import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import { formatSize } from '#shared/quantities';
import { hintFor } from '#shared/search/hints';
import { compilePattern, escapeRegex, type Pattern } from '#shared/search/pattern';
import { EVERY_ENTRY, EVERY_LINE, type Query } from '#shared/api/query';
import { confirmRead, followLines, recover, type Growth } from '#engine/file/follow';
import type { OpenFile } from '#engine/file/open-file';
import { readChunks, type Chunk, type Span } from '#engine/lines/pieces';
import { COUNT_GEOMETRY, GEOMETRY } from '#engine/scan/geometry';
import { withContext } from '#engine/search/context';
import type { Selector } from '#engine/search/selector';
import { streamMatches } from '#engine/search/stream-matches';
import { hasSavedFormats, lineAt, lineNumberAt, startScanners, whenLoaded, withInput } from './input';
import { LinePrinter } from './line-printer';
import type { FileFlags } from './options';
import { awaitsTimes, entryTestOf, explainNothing, readyToSelect, selectorFor } from './selects';
import { output, say, withProgress } from './terminal';

export interface SearchFlags extends FileFlags {
  fixedStrings?: boolean;
  ignoreCase?: boolean;
  wordRegexp?: boolean;
  invertMatch?: boolean;
  entries?: boolean;
  count?: boolean;
  lineNumber?: boolean;
  maxCount?: number;
  afterContext?: number;
  beforeContext?: number;
  context?: number;
}

/** As in grep, a pattern of several lines is several patterns. */
function patternOf(text: string, flags: SearchFlags): Pattern {
  const lines = text.split('\n');
  const joined =
    lines.length === 1 ? text : lines.map((line) => (flags.fixedStrings ? escapeRegex(line) : line)).join('|');
  return {
    text: joined,
    regex: !flags.fixedStrings || lines.length > 1,
    matchCase: !flags.ignoreCase,
    wholeWord: flags.wordRegexp ?? false,
  };
}

function queryOf(pattern: Pattern, flags: SearchFlags): Query {
  const side = flags.invertMatch ? 'none' : 'all';
  const selected = entryTestOf(flags);
  if (!flags.entries) return { ...EVERY_LINE, [side]: [pattern], entry: selected };
  const entry = selected ?? EVERY_ENTRY;
  return { ...EVERY_LINE, entry: { ...entry, [side]: [pattern, ...entry[side]], firstLine: flags.count } };
}

/** Only a worker can be stopped in a regex that backtracks for ever. A saved format may hold one too. */
function mayBacktrack({ regex, text }: Pattern, { entry }: Query, flags: SearchFlags): boolean {
  const ownPatterns = hasSavedFormats() || (flags.logFormat ?? flags.timeFormat) !== undefined;
  return (
    (regex && /[*+?{(]/.test(text)) ||
    (entry !== undefined && (ownPatterns || (flags.where ?? []).some((test) => test.includes('~'))))
  );
}

export function search(text: string, name: string, flags: SearchFlags): Promise<void> {
  const pattern = patternOf(text, flags);
  compilePattern(pattern);
  if (flags.count && flags.follow) throw new FathomError('invalid', 'A count has no end to wait for with --follow.');
  const query = queryOf(pattern, flags);
  const onlyCounts = flags.count && flags.maxCount === undefined;
  // Printing keeps this thread busy, so it joins the scan only for a count.
  const runner = startScanners(name, !onlyCounts || mayBacktrack(pattern, query, flags));
  const geometry = onlyCounts && flags.at === undefined ? COUNT_GEOMETRY : GEOMETRY;
  return withInput(
    name,
    flags,
    async (file) => {
      await readyToSelect(file, flags);
      const floor = await lineAt(file, flags.at, flags.follow);
      const run = new SearchRun(file, query, flags);
      if (flags.follow) await hintIfUnmatched(file, pattern, floor);
      await (onlyCounts ? run.countAll(floor) : run.stream(floor));
      if (run.found === 0 && flags.maxCount !== 0) await explainNothing(file, flags);
      if (flags.count) await output(`${run.found}\n`);
      if (flags.invertMatch || (query.entry && run.found === 0)) await hintIfUnmatched(file, pattern, floor);
      else if (run.found === 0 && flags.maxCount !== 0) sayHint(pattern);
      process.exitCode = run.found > 0 ? 0 : 1;
    },
    { runner, geometry },
  );
}

function sayHint(pattern: Pattern): void {
  const hint = pattern.regex && hintFor(pattern);
  if (!hint) return;
  const { text, wholeWord } = hint.pattern;
  say(`The pattern matches nothing. ${hint.reason}; try ${wholeWord && !pattern.wholeWord ? '-w ' : ''}'${text}'`);
}

/** Where the output does not tell whether the pattern has matched, a search for its first match does. */
async function hintIfUnmatched(file: OpenFile, pattern: Pattern, floor: number): Promise<void> {
  if (!pattern.regex || !hintFor(pattern)) return;
  const hit = await file.withText(() => file.search({ ...EVERY_LINE, all: [pattern], floor }).find(floor, 1));
  if (!hit) sayHint(pattern);
}

class SearchRun {
  found = 0;
  private readonly printer: LinePrinter;
  private saidLimited = false;
  /** The last match and the end of what has been written, which context in later growth must join up with. */
  private last?: Span;
  private printedEnd?: number;
  private generation?: number;
  private lastEntryEnd = 0;

  constructor(
    private readonly file: OpenFile,
    private readonly query: Query,
    private readonly flags: SearchFlags,
  ) {
    this.printer = new LinePrinter(flags.lineNumber ?? false);
  }

  async countAll(floor: number): Promise<void> {
    await whenLoaded(this.file);
    await this.file.withText(async () => {
      const { scan } = this.file.search(await selectorFor(this.file, { ...this.query, floor }));
      await withProgress('Searching', () => scan.progress, scan.completeBefore(scan.counts.length));
      this.found = scan.counts.total;
      if (scan.limited) this.sayLimited();
    });
  }

  async stream(start: number): Promise<void> {
    const { follow = false, maxCount = Infinity } = this.flags;
    if (maxCount === 0) return;
    for await (const growth of followLines(this.file, start, {
      follow,
      wholeEntries: this.query.entry !== undefined,
    })) {
      if (follow && (await awaitsTimes(this.file, this.query.entry))) continue;
      try {
        await this.searchGrowth(growth, maxCount);
      } catch (error) {
        await recover(this.file, growth, error, { follow });
        growth.end = Math.max(growth.start, this.last?.end ?? 0);
        continue;
      }
      if (this.found >= maxCount) return;
    }
  }

  private async searchGrowth(growth: Growth, maxCount: number): Promise<void> {
    const { flags } = this;
    const { text } = growth;
    const [before, after] = [flags.beforeContext ?? flags.context, flags.afterContext ?? flags.context];
    if (this.generation !== growth.generation) [this.last, this.printedEnd] = [undefined, this.printedEnd && -1];
    this.generation = growth.generation;

    const matches = this.matches(growth, maxCount);
    if (flags.count) {
      while (!(await matches.next()).done);
      return;
    }
    const spans = this.unprinted(
      withContext(text, matches, { before: before ?? 0, after: after ?? 0, ceiling: growth.end }),
    );
    const separator = (chunk: Chunk): string => {
      const apart = this.printedEnd !== undefined && chunk.start !== this.printedEnd;
      this.printedEnd = chunk.end;
      return apart ? '--\n' : '';
    };
    for await (const chunks of readChunks(text, spans)) {
      await confirmRead(this.file, growth, flags.follow ?? false);
      await this.printer.print(text, chunks, (before ?? after) === undefined ? undefined : separator);
      this.printedEnd = chunks.at(-1)!.end;
    }
  }

  private async *matches({ text, start, end }: Growth, maxCount: number): AsyncGenerator<Span[]> {
    // The last match goes first again, for the context that it is still owed.
    if (this.last) yield [this.last];
    if (this.found >= maxCount) return;
    const blockStart = start - (start % text.geometry.blockBytes);
    const firstNumber = this.flags.lineNumber ? await lineNumberAt(this.file, blockStart) : undefined;
    const selector = await selectorFor(this.file, this.query);
    for await (const all of streamMatches(text, selector, {
      range: { start, end },
      firstNumber,
      onLimited: () => this.sayLimited(),
    })) {
      const spans = await this.wanted(all, selector, maxCount);
      try {
        yield spans;
      } finally {
        // After an error the search goes on from the last match that was written.
        const done = this.flags.count ? spans : spans.filter((span) => span.start < (this.printedEnd ?? 0));
        this.found += done.filter((span) => this.counts(span)).length;
        if (done.length > 0) this.last = done.at(-1);
      }
      if (this.found >= maxCount && (spans.at(-1)?.end ?? Infinity) >= this.lastEntryEnd) return;
    }
  }

  private counts(span: Span): boolean {
    return !(this.flags.entries && span.continues);
  }

  /** As many of the lines as `-m` leaves room for. The last entry that it lets in goes on to its end. */
  private async wanted(all: Span[], { entry }: Selector, maxCount: number): Promise<Span[]> {
    if (!this.flags.entries || !entry || entry.firstLine || maxCount === Infinity)
      return all.slice(0, maxCount - this.found);
    const lastHead = all.filter((span) => this.counts(span))[maxCount - this.found - 1];
    if (lastHead) this.lastEntryEnd = (await this.file.log.entryAt(lastHead.start)).end;
    return this.lastEntryEnd > 0 ? all.filter((span) => span.start < this.lastEntryEnd) : all;
  }

  private async *unprinted(batches: AsyncIterable<Span[]>): AsyncGenerator<Span[]> {
    const start = this.printedEnd ?? 0;
    for await (const batch of batches) {
      const spans = batch.filter((span) => span.end > start);
      const [first] = spans;
      if (first && first.start < start)
        spans[0] = { ...first, start, line: first.line && (await lineNumberAt(this.file, start)) };
      yield spans;
    }
  }

  private sayLimited(): void {
    if (this.saidLimited) return;
    this.saidLimited = true;
    const [line, match] = [limits.regexLineBytes, limits.regexMatchBytes].map(formatSize);
    say(`A line is longer than ${line}; in such a line a regex finds only matches of up to ${match}.`);
  }
}
