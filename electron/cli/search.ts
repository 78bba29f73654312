import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import { formatSize } from '#shared/quantities';
import { compilePattern, escapeRegex, type Pattern } from '#shared/search/pattern';
import { EVERY_LINE, type Query } from '#shared/search/query';
import { followLines, rethrowUnlessChanged, type Growth } from '#engine/lines/follow';
import { readChunks, type Chunk, type Span } from '#engine/lines/pieces';
import type { OpenFile } from '#engine/open-file';
import { withContext } from '#engine/search/context';
import { streamMatches } from '#engine/search/stream-matches';
import { COUNT_GEOMETRY, GEOMETRY } from '#engine/text-file';
import { lineAt, lineNumberAt, startScanners, whenLoaded, withInput } from './input';
import { LinePrinter } from './line-printer';
import type { FileFlags } from './options';
import { output, say, withProgress } from './terminal';

export interface SearchFlags extends FileFlags {
  fixedStrings?: boolean;
  ignoreCase?: boolean;
  wordRegexp?: boolean;
  invertMatch?: boolean;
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

export function search(text: string, name: string, flags: SearchFlags): Promise<void> {
  const pattern = patternOf(text, flags);
  compilePattern(pattern);
  if (flags.count && flags.follow) throw new FathomError('invalid', 'A count has no end to wait for with --follow.');
  const onlyCounts = flags.count && flags.maxCount === undefined;
  // Printing keeps this thread busy, so it joins the scan only for a count.
  const runner = startScanners(name, !onlyCounts || (pattern.regex && /[*+?{(]/.test(pattern.text)));
  const geometry = onlyCounts && flags.at === undefined ? COUNT_GEOMETRY : GEOMETRY;
  return withInput(
    name,
    flags,
    async (file) => {
      const floor = await lineAt(file, flags.at, flags.follow);
      const query = { ...EVERY_LINE, [flags.invertMatch ? 'none' : 'all']: [pattern] };
      const run = new SearchRun(file, query, flags);
      await (onlyCounts ? run.countAll(floor) : run.stream(floor));
      if (flags.count) await output(`${run.found}\n`);
      process.exitCode = run.found > 0 ? 0 : 1;
    },
    { runner, geometry },
  );
}

class SearchRun {
  found = 0;
  private readonly printer: LinePrinter;
  private saidLimited = false;
  /** The last match and the end of what has been written, which context in later growth must join up with. */
  private last?: { generation: number; match: Span };
  private printedEnd?: number;

  constructor(
    private readonly file: OpenFile,
    private readonly query: Query,
    private readonly flags: SearchFlags,
  ) {
    this.printer = new LinePrinter(flags.lineNumber ?? false);
  }

  async countAll(floor: number): Promise<void> {
    await whenLoaded(this.file);
    const { scan } = this.file.text.search({ ...this.query, floor });
    await withProgress('Searching', () => scan.progress, scan.completeBefore(scan.counts.length));
    this.found = scan.counts.total;
    if (scan.limited) this.sayLimited();
  }

  async stream(start: number): Promise<void> {
    const { follow = false, maxCount = Infinity } = this.flags;
    if (maxCount === 0) return;
    for await (const growth of followLines(this.file, start, { follow })) {
      try {
        await this.searchGrowth(growth, maxCount);
      } catch (error) {
        await rethrowUnlessChanged(this.file, error, follow);
        growth.end = Math.max(growth.start, Math.min(growth.end, this.printedEnd ?? 0));
      }
      if (this.found >= maxCount) return;
    }
  }

  private async searchGrowth(growth: Growth, maxCount: number): Promise<void> {
    const { flags } = this;
    const { text } = growth;
    const [before, after] = [flags.beforeContext ?? flags.context, flags.afterContext ?? flags.context];
    if (this.last && this.last.generation !== growth.generation) [this.last, this.printedEnd] = [undefined, -1];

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
      await this.printer.print(text, chunks, (before ?? after) === undefined ? undefined : separator);
      this.printedEnd = chunks.at(-1)!.end;
    }
  }

  private async *matches({ text, start, end, generation }: Growth, maxCount: number): AsyncGenerator<Span[]> {
    // The last match goes first again, for the context that it is still owed.
    if (this.last) yield [this.last.match];
    const blockStart = start - (start % text.geometry.blockBytes);
    const firstNumber = this.flags.lineNumber ? await lineNumberAt(this.file, blockStart) : undefined;
    for await (const all of streamMatches(text, this.query, {
      range: { start, end },
      firstNumber,
      onLimited: () => this.sayLimited(),
    })) {
      const spans = all.slice(0, maxCount - this.found);
      this.found += spans.length;
      this.last = { generation, match: spans.at(-1)! };
      yield spans;
      if (this.found >= maxCount) return;
    }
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
