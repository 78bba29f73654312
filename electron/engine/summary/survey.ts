import { clamp, type Range } from '#shared/range';
import type { TextFile } from '../lines/text-file';
import type { Log } from '../log/log';
import { inOrder } from '../scan/in-order';
import type { Findings, Task } from '../scan/task';
import { narrowed, type Selector } from '../search/selector';

// A *survey* sums up the selected entries of a log. The order does not matter, so a merge is never woven: each file is
// read by itself. Batches are taken from all over the text, so that those done so far are a sample of it.

/** The bytes of one file that may have selected entries. */
export interface Tract {
  text: TextFile;
  query: Selector;
  range: Range;
  part: number;
  /** Added to its times. */
  offsetMs: number;
}

/** For the entries that start in some ranges, which rise. */
export interface SurveyTask extends Task, Pick<Tract, 'query' | 'part' | 'offsetMs'> {
  ranges: Range[];
}

export interface SurveyResult extends Findings {
  /** What a task has not got to, because it had too much to tell. */
  left?: Range[];
}

export interface SurveyControl<Summary> {
  signal?: AbortSignal;
  onProgress?: (progress: number) => void;
  /** Gets an answer from samples at once, and better ones as the scan goes on. */
  onEstimate?: (summary: Summary) => void;
  /** That first answer is all that is wanted. */
  onlySamples?: boolean;
}

/** What gathers the results of the tasks. */
export interface Collector<Result, Summary> {
  taskFor(task: Omit<SurveyTask, 'kind'>): Task;
  add(result: Result): void;
  /** @param scale How many bytes each that was read stands for. */
  summary(scale: number): Summary;
}

const BATCH_BLOCKS = 32;
/** A sample is so many stretches, each this share of a block. A text of twice as much is read whole at once. */
const SAMPLE = { stretches: 64, share: 1 / 32 };
const ESTIMATE_MS = 700;

export const bytesIn = (tracts: readonly Tract[]): number =>
  tracts.reduce((sum, { range }) => sum + range.end - range.start, 0);

export async function tractsOf({ text, parts }: Log, query: Selector): Promise<Tract[]> {
  const floor = Math.min(query.floor, text.size);
  const [starts, ends] = parts
    ? [await parts.offsetsAt(floor), await parts.offsetsAt(text.size)]
    : [[floor], [text.size]];
  return (parts?.logs.map((log) => log.text) ?? [text])
    .map((own, part) => {
      const selector = query.parts?.[part] ?? query;
      const range = narrowed({ start: starts[part]!, end: ends[part]! }, selector);
      return { text: own, query: selector, range, part, offsetMs: parts?.offsetMsOf(part) ?? 0 };
    })
    .filter(({ range }) => range.start < range.end);
}

type Batch = [Tract, Range[]];

const commonFactor = (a: number, b: number): number => (b === 0 ? a : commonFactor(b, a % b));

/** In steps of the golden section, which leave no large gap at any time. */
function* scattered(tracts: readonly Tract[]): Generator<Batch> {
  const length = BATCH_BLOCKS * (tracts[0]?.text.geometry.blockBytes ?? 1);
  const counts = tracts.map(({ range }) => Math.ceil((range.end - range.start) / length));
  const total = counts.reduce((sum, count) => sum + count, 0);
  let step = Math.round(0.618 * total);
  while (total > 0 && commonFactor(step, total) > 1) step++;
  for (let done = 0, next = 0; done < total; done++, next = (next + step) % total) {
    let [which, index] = [0, next];
    while (index >= counts[which]!) index -= counts[which++]!;
    const { range } = tracts[which]!;
    const start = range.start + index * length;
    yield [tracts[which]!, [{ start, end: Math.min(range.end, start + length) }]];
  }
}

/** Even steps through all the tracts, as one task for each that is hit. Nothing if they are small. */
function sampled(tracts: readonly Tract[]): Batch[] | undefined {
  const length = Math.ceil(SAMPLE.share * (tracts[0]?.text.geometry.blockBytes ?? 1));
  const step = Math.floor(bytesIn(tracts) / SAMPLE.stretches);
  if (step < 2 * length) return undefined;
  let ahead = 0;
  return tracts.flatMap((tract): Batch[] => {
    const { start, end } = tract.range;
    const ranges: Range[] = [];
    for (; start + ahead < end; ahead += step)
      ranges.push({ start: start + ahead, end: Math.min(end, start + ahead + length) });
    ahead -= end - start;
    return ranges.length > 0 ? [[tract, ranges]] : [];
  });
}

/** Gives how many bytes have been read, after each batch. */
async function* collect<Result extends SurveyResult>(
  batches: Iterable<Batch>,
  collector: Collector<Result, unknown>,
  { signal, urgent, ahead }: { signal?: AbortSignal; urgent?: boolean; ahead: number },
): AsyncGenerator<number> {
  const run = ([{ text, query, part, offsetMs }, ranges]: Batch, stop?: AbortSignal): Promise<Result> =>
    text.run(collector.taskFor({ file: text.forTask(), usesPattern: true, query, part, offsetMs, ranges }), {
      signal: stop,
      urgent,
    });
  let bytes = 0;
  for await (const [[tract, ranges], first] of inOrder(batches, run, ahead, signal)) {
    for (let result = first; ; result = await run([tract, result.left], signal)) {
      collector.add(result);
      if (!result.left?.length) break;
    }
    yield (bytes += ranges.reduce((sum, { start, end }) => sum + end - start, 0));
  }
}

const aheadFor = (tracts: readonly Tract[]): number => clamp(2 * (tracts[0]?.text.runner.size ?? 1), 2, 16);

/** From samples; of a small text, from all of it. Gives the scale for the summary. */
export async function sample<Result extends SurveyResult>(
  tracts: readonly Tract[],
  collector: Collector<Result, unknown>,
  signal?: AbortSignal,
): Promise<number> {
  const [batches, ahead] = [sampled(tracts) ?? scattered(tracts), aheadFor(tracts)];
  let read = 0;
  for await (read of collect(batches, collector, { signal, urgent: true, ahead }));
  return read === 0 ? 1 : bytesIn(tracts) / read;
}

export async function survey<Result extends SurveyResult, Summary>(
  tracts: readonly Tract[],
  newCollector: () => Collector<Result, Summary>,
  { signal, onProgress, onEstimate, onlySamples }: SurveyControl<Summary>,
): Promise<Summary> {
  const total = bytesIn(tracts);
  if ((onEstimate || onlySamples) && sampled(tracts)) {
    const samples = newCollector();
    const estimate = samples.summary(await sample(tracts, samples, signal));
    if (onlySamples) return estimate;
    onEstimate?.(estimate);
  }
  const all = newCollector();
  let due = Date.now() + ESTIMATE_MS;
  for await (const read of collect(scattered(tracts), all, { signal, ahead: aheadFor(tracts) })) {
    onProgress?.(read / total);
    if (!onEstimate || read === total || Date.now() < due) continue;
    onEstimate(all.summary(total / read));
    due = Date.now() + ESTIMATE_MS;
  }
  return all.summary(1);
}
