import { runTask } from '#engine/worker/run-task';
import { RECORD, spanAt, type Excerpt } from '#engine/export/excerpt';
import { Excerpts } from '#engine/export/excerpts';
import { TextFile } from '#engine/lines/text-file';
import { Log } from '#engine/log/log';
import { GEOMETRY } from '#engine/scan/geometry';
import { Searches } from '#engine/search/searches';
import { detectFormat } from '#engine/text/detect-format';
import { readPage } from '#engine/rows/view';
import { TextView } from '#engine/rows/text-view';
import { skipNulBlocks } from '#engine/rows/nul-runs';
import { fileShrank } from '#engine/source/io-error';

let sources = 0;

/** A byte source in memory that counts its reads. Assign to `bytes` to change it. */
class MemorySource {
  description = { kind: 'memory', serial: sources++ } as never;
  reads = 0;
  bytesRead = 0;

  constructor(public bytes: Buffer) {}

  get size() {
    return this.bytes.length;
  }

  async read(offset: number, length: number) {
    this.reads++;
    this.bytesRead += length;
    if (length > 0 && offset + length > this.size) throw fileShrank();
    return Buffer.from(this.bytes.subarray(offset, offset + length));
  }
}

/** Runs tasks on this thread, through reads that return at most `readLimit` bytes each. */
function inlineRunner(source: MemorySource, readLimit = Infinity) {
  const readSync = (buffer, index, length, offset) =>
    source.bytes.copy(buffer, index, Math.min(offset, source.size), offset + Math.min(length, readLimit));
  return {
    size: 2,
    tasks: 0,
    async run(task) {
      this.tasks++;
      await Promise.resolve();
      return runTask(task, readSync);
    },
  };
}

/** A text with its searches and its log, as an open file holds them. */
class SearchedText extends TextFile {
  private readonly searches = new Searches(this);

  log = new Log(this, { name: 'log' });
  search = (query) => this.searches.for(query);

  invalidate(range) {
    super.invalidate(range);
    this.searches.invalidate(range);
  }
}

export async function openBytes(content: Buffer | string, choice = {}, geometry = {}, readLimit = Infinity) {
  const source = new MemorySource(Buffer.from(content));
  const format = await detectFormat(source, choice);
  return new SearchedText(source, format, inlineRunner(source, readLimit) as never, { ...GEOMETRY, ...geometry });
}

/** A page as the window ends up showing it: read again until every run of NULs in it has been measured. */
export async function settledPage(text: TextFile, offset: number, before: number, after: number, makeView?) {
  for (;;) {
    const scans: Promise<void>[] = [];
    const measure = (block, direction) =>
      scans.push(text.lines.scan.advance(direction, undefined, () => skipNulBlocks(text, block, direction)));
    const page = await readPage(makeView?.(measure) ?? new TextView(text, 0, measure), offset, before, after);
    if (scans.length === 0) return page;
    await Promise.all(scans);
  }
}

export async function shownLines(content: Buffer | string, choice = {}) {
  const { rows } = await settledPage(await openBytes(content, choice), 0, 0, 1000);
  return rows.map((row) => row.text);
}

/** Each line that an excerpt has. */
export async function linesOf(text, excerpts: AsyncIterable<Excerpt>) {
  const lines: { start: number; end: number; line?: number }[] = [];
  for await (const { made, start, end, line } of excerpts) {
    for (let at = 0; made && at < made.records.length; at += RECORD.length) {
      const span = spanAt(made, at);
      lines.push({ start: span.start, end: span.end, line: span.line });
    }
    for (let at = start, number = line; !made && at < end; number &&= number + 1)
      lines.push({ start: at, end: (at = await text.lines.step(at, 1)), line: number });
  }
  return lines;
}

export function selectedLines(text, query) {
  const excerpts = new Excerpts({ style: { form: 'none' }, recorded: true, numberAt: (at) => text.lines.numberAt(at) });
  return linesOf(text, excerpts.of(text, query, { start: 0, end: text.size }));
}

export async function collect<T>(batches: AsyncIterable<T[]>) {
  const all: T[] = [];
  for await (const batch of batches) all.push(...batch);
  return all;
}
