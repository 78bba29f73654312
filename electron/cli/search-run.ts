import { limits } from '#shared/limits';
import { formatSize } from '#shared/quantities';
import type { Query } from '#shared/api/query';
import type { Excerpt } from '#engine/export/excerpt';
import { Excerpts } from '#engine/export/excerpts';
import { confirmRead, followLines, recover, type Growth } from '#engine/file/follow';
import type { Viewed } from '#engine/file/viewed';
import { searchOnWorkers } from '#engine/search/search-tasks';
import type { Selector } from '#engine/search/selector';
import { lineNumberAt, whenLoaded } from './input';
import { LinePrinter } from './line-printer';
import { goesByTime, printByTime } from './print-by-time';
import type { SearchFlags, reportOf } from './search-flags';
import { awaitsTimes, selectorFor } from './selects';
import { sayOnce, withProgress } from './terminal';

/** What the searches of several files write to. */
export class SharedOutput {
  private last?: LinePrinter;
  private turn: Promise<unknown> = Promise.resolve();

  /** Lets one printer write at a time. Its lines are never the neighbours of another's. */
  inTurn(printer: LinePrinter, work: () => Promise<void>): Promise<void> {
    const done = this.turn.then(() => {
      if (this.last && this.last !== printer) printer.labels.lastEnd = -1;
      this.last = printer;
      return work();
    });
    this.turn = done.catch(() => undefined);
    return done;
  }
}

export interface RunOptions {
  report: ReturnType<typeof reportOf>;
  colour: boolean;
  /** What goes before each line. */
  name?: string;
}

/** The search of one file. */
export class SearchRun {
  private readonly printer?: LinePrinter;
  private readonly excerpts: Excerpts;
  private readonly before: number;

  constructor(
    private readonly file: Viewed,
    private readonly query: Query,
    private readonly flags: SearchFlags,
    private readonly shared: SharedOutput,
    { report, colour, name }: RunOptions,
  ) {
    const [before, after] = [flags.beforeContext ?? flags.context, flags.afterContext ?? flags.context];
    const { lineNumber: numbers, byteOffset: offsets, onlyMatching: onlyMatches } = flags;
    const separators = (before ?? after) !== undefined;
    if (report === 'lines') this.printer = new LinePrinter({ name, numbers, offsets, separators, colour, onlyMatches });
    const { printer } = this;
    this.before = (printer && before) ?? 0;
    this.excerpts = new Excerpts({
      style: printer?.style ?? { form: 'none' },
      recorded: printer?.labels.needed,
      numberAt: printer && numbers ? (offset) => lineNumberAt(file, offset) : undefined,
      before: this.before,
      after: printer && after,
      maxCount: printer || report === 'count' ? flags.maxCount : 1,
      entryEnd: flags.entries && printer ? async (start) => (await file.log.entryAt(start)).end : undefined,
      onLimited: () => this.sayLimited(),
    });
  }

  /** Gives the number of matches, from a count for each block. */
  async countAll(floor: number): Promise<number> {
    await whenLoaded(this.file);
    return this.file.withText(async () => {
      const { tally } = this.file.search(await selectorFor(this.file, { ...this.query, floor }));
      await withProgress('Searching', () => tally.progress, tally.complete());
      if (tally.limited) this.sayLimited();
      return tally.total;
    });
  }

  /** Meets the matches in order, and gives their number. */
  stream(start: number): Promise<number> {
    const { file, flags } = this;
    // Progress would run into the lines on a terminal, or into those that the next program of a pipeline writes there.
    if (this.printer || flags.follow || flags.quiet) return this.meetMatches(start);
    const share = (): number | undefined => (file.spool ? file.spool.progress : this.excerpts.reached / file.text.size);
    return withProgress('Searching', share, this.meetMatches(start));
  }

  private async meetMatches(start: number): Promise<number> {
    const { file, excerpts, printer } = this;
    const { follow = false, maxCount } = this.flags;
    if (maxCount === 0) return 0;
    if (printer && !follow && start === 0 && maxCount === undefined && goesByTime(file, this.query, printer)) {
      await printByTime(file, this.query, printer);
      return Number(printer.hasPrinted);
    }
    let { generation } = file;
    for await (const growth of followLines(file, start, { follow, wholeEntries: this.query.entry !== undefined })) {
      if (follow && (await awaitsTimes(file, this.query.entry))) continue;
      if (generation !== growth.generation) {
        ({ generation } = growth);
        excerpts.restart();
        await printer?.endLine();
        if (printer?.hasPrinted) printer.labels.lastEnd = -1;
      }
      try {
        await this.searchGrowth(growth);
      } catch (error) {
        await recover(file, growth, error, { follow });
        growth.end = Math.max(growth.start, excerpts.reached);
        continue;
      }
      if (excerpts.isDone && !(excerpts.owesContext && file.loading)) break;
    }
    // A pipe that pauses inside an entry may have a match in a later part of it alone.
    return excerpts.found || Number(printer?.hasPrinted ?? false);
  }

  private async searchGrowth(growth: Growth): Promise<void> {
    const { file, printer } = this;
    const { text, start, end } = growth;
    const query = await selectorFor(file, this.query);
    for await (const excerpt of this.excerpts.of(text, query, { start, end }))
      if (printer) await this.shared.inTurn(printer, () => this.print(printer, growth, query, excerpt));
    if (file.spool?.onePass) file.spool.release(this.before > 0 ? await text.lines.step(end, -this.before) : end);
  }

  private async print(printer: LinePrinter, growth: Growth, query: Selector, excerpt: Excerpt): Promise<void> {
    const { text } = growth;
    await printer.printExcerpt(text, excerpt, () => confirmRead(this.file, growth, this.flags.follow ?? false));
    if (!printer.style.onlyMatches || excerpt.made || excerpt.context) return;
    const line = { start: excerpt.start, end: excerpt.end };
    for (let from = line.start; ;) {
      const matches = await searchOnWorkers(text, { kind: 'listInLine', file: text.forTask(), query, line, from }, {});
      if (matches.length === 0) return;
      await printer.printMatches(text, excerpt.line, matches);
      from = matches.at(-1)!.end;
    }
  }

  private sayLimited(): void {
    const [line, match] = [limits.regexLineBytes, limits.regexMatchBytes].map(formatSize);
    sayOnce(`A line is longer than ${line}; in such a line this regex finds only matches of up to ${match}.`);
  }
}
