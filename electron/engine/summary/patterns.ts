import { EVERY_LINE, type Query } from '#shared/api/query';
import type { Patterns } from '#shared/api/summaries';
import { periodOf, type Period } from '#shared/log/timeline';
import type { Range } from '#shared/range';
import { patternFinder } from '../formats/pattern-tree';
import type { Log } from '../log/log';
import type { Moment } from '../log/resolve-time';
import type { LogSpan } from '../log/time-span';
import { entriesOf, type Selector } from '../search/selector';
import type { CountShapesTask, ShapeCounts } from './count-shapes';
import { Kinds } from './kinds';
import { bytesIn, sample, survey, tractsOf, type Collector, type SurveyControl, type Tract } from './survey';

/** A chart rests on at least so many stamps, and on one in so many bytes. */
const CHART = { stamps: 4096, stampBytes: 64 * 1024 };

function collectorFor({ text }: Log, tracts: Tract[], period?: Period): Collector<ShapeCounts, Patterns> {
  const kinds = new Kinds(text.isInterleaved);
  const stampBytes = Math.min(CHART.stampBytes, Math.floor(bytesIn(tracts) / CHART.stamps));
  return {
    taskFor: (task): CountShapesTask => ({ ...task, kind: 'countShapes', period, stampBytes, known: kinds.known }),
    add(result) {
      result.kinds.forEach((kind, shape) => kinds.add(shape, kind));
      kinds.others += result.others;
    },
    summary: (scale) => ({ ...kinds.summary(scale), period }),
  };
}

/** The log's time, as far as it lies in the span. */
async function periodFor(log: Log, { entry }: Selector): Promise<Period | undefined> {
  const { points } = (await log.timeline()) ?? {};
  if (!points) return undefined;
  const whole = periodOf(points);
  const instant = (moment: Moment | undefined, otherwise: number): number =>
    moment ? moment.time - (moment.asWritten ? points[0]!.shift : 0) : otherwise;
  const start = Math.max(whole.start, instant(entry!.span?.since, -Infinity));
  const end = Math.min(whole.end, instant(entry!.span?.until, Infinity));
  return start < end ? { start, end } : whole;
}

/** The kinds of message among the entries that a query selects, in the order in which they are first met. */
export async function findPatterns(log: Log, query: Query, control: SurveyControl<Patterns> = {}): Promise<Patterns> {
  const selector = await entriesOf(log, query);
  const [tracts, period] = [await tractsOf(log, selector), await periodFor(log, selector)];
  return survey(tracts, () => collectorFor(log, tracts, period), control);
}

/** What the same query selects before its span. Stamps are read only where the span may start. */
function tractsBefore(tract: Tract): Tract[] {
  const { query, range } = tract;
  const { since, range: near } = query.entry!.span!;
  const within = (own: Range, span?: LogSpan): Tract => ({
    ...tract,
    range: own,
    query: { ...query, entry: { ...query.entry!, span } },
  });
  const sure = { start: range.start, end: Math.min(range.end, near.start) };
  const unsure = { start: Math.max(range.start, near.start), end: Math.min(range.end, near.end) };
  return [within(sure), within(unsure, { until: since, range: near })].filter(({ range: own }) => own.start < own.end);
}

/** Which of some patterns have no entry before the start of the query's span. */
export async function findNew(
  log: Log,
  query: Query,
  patterns: readonly string[],
  control: Omit<SurveyControl<unknown>, 'onEstimate'>,
): Promise<string[]> {
  if (query.entry?.span?.since === undefined) return [...patterns];
  const selector = await entriesOf(log, query);
  const whole = await tractsOf(log, await entriesOf(log, { ...query, entry: { ...query.entry, span: undefined } }));
  const tracts = whole.flatMap((tract) => tractsBefore({ ...tract, query: selector.parts?.[tract.part] ?? selector }));
  const unseen = new Set(patterns);
  const collector: Collector<ShapeCounts, string[]> = {
    taskFor: (task): CountShapesTask => ({
      ...task,
      kind: 'countShapes',
      stampBytes: 0,
      known: { patterns: [...unseen], areAll: true },
    }),
    add: ({ kinds }) => kinds.forEach((_, pattern) => unseen.delete(pattern)),
    summary: () => [...unseen],
  };
  return survey(tracts, () => collector, control);
}

/** The pattern of the entry at an offset, going by samples; nothing for a table's header. */
export async function patternAt(log: Log, offset: number, signal?: AbortSignal): Promise<string | undefined> {
  const tracts = await tractsOf(log, await entriesOf(log, EVERY_LINE));
  const { start } = await log.entryAt(offset);
  const [from, to] = log.parts
    ? await Promise.all([start, start + 1].map((at) => log.parts!.offsetsAt(at)))
    : [[start], [start + 1]];
  const own = tracts.map((tract) => ({ ...tract, range: { start: from![tract.part]!, end: to![tract.part]! } }));
  const [alone, all] = [collectorFor(log, own), collectorFor(log, tracts)];
  await sample(own, alone, signal);
  const [shape] = alone.summary(1).patterns;
  await Promise.all([own, tracts].map((some) => sample(some, all, signal)));
  const patterns = all.summary(1).patterns.map(({ pattern }) => pattern);
  return shape && (patterns[patternFinder(patterns)(shape.pattern)] ?? shape.pattern);
}
