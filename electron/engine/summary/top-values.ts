import type { Query } from '#shared/api/query';
import type { Column } from '#shared/api/requests';
import type { TopValues } from '#shared/api/summaries';
import { limits } from '#shared/limits';
import { refuseIfUnknown } from '../formats/column';
import type { Log } from '../log/log';
import { keyOf } from '../search/field-match';
import { entriesOf } from '../search/selector';
import { Amounts } from './amounts';
import { keepCommonest, type CountValuesTask, type ValueCounts } from './count-values';
import { survey, tractsOf, type Collector, type SurveyControl, type SurveyTask } from './survey';

export interface TopOptions extends SurveyControl<TopValues> {
  /** How many values to give. */
  limit: number;
  /** For messages. */
  name: string;
  mostDistinct?: number;
}

/** Long values fill the table as several do. */
const CHARS_IN_A_VALUE = 100;
/** Once the counts are approximate anyway, a task gives only this share of what the table holds. */
const TASK_SHARE = 0.02;

/** Counts exactly until the table is full. From then on it drops the rarer half whenever it is. */
class ValueTable implements Collector<ValueCounts, TopValues> {
  private counts = new Map<string, number>();
  private chars = 0;
  private entries = 0;
  /** No count is short by more than this. */
  private slack = 0;
  private readonly amounts = new Amounts();

  constructor(
    private readonly column: Column,
    private readonly limit: number,
    private readonly most: number,
  ) {}

  taskFor(task: Omit<SurveyTask, 'kind'>): CountValuesTask {
    const most = Math.ceil(this.most * (this.slack > 0 ? TASK_SHARE : 1));
    const { column } = this;
    const entry = {
      ...task.query.entry!,
      clue: column.cell ? undefined : keyOf(column.name, task.query.entry!.format),
    };
    return { ...task, kind: 'countValues', query: { ...task.query, entry }, column, most };
  }

  add({ values, entries, slack, amounts }: ValueCounts): void {
    const { counts, most } = this;
    for (const [value, count] of values) {
      const known = counts.get(value) ?? 0;
      if (known === 0) this.chars += value.length;
      counts.set(value, known + count);
    }
    this.entries += entries;
    this.slack += slack;
    this.amounts.add(amounts);
    while (this.counts.size > most || this.chars > most * CHARS_IN_A_VALUE) {
      const kept = [...this.counts];
      this.slack += keepCommonest(kept, Math.min(most, kept.length) >> 1);
      this.counts = new Map(kept);
      this.chars = kept.reduce((sum, [value]) => sum + value.length, 0);
    }
  }

  summary(scale: number): TopValues {
    const scaled = (count: number): number => Math.round(count * scale);
    const values = [...this.counts];
    const isExact = this.slack === 0 && scale === 1;
    const amounts = isExact ? new Amounts(true) : this.amounts;
    for (const [value, count] of isExact ? values : []) amounts.addValue(value, count);
    values.sort(([a, countOfA], [b, countOfB]) => countOfB - countOfA || (a < b ? -1 : 1)).splice(this.limit);
    return {
      values: values.map(([value, count]) => ({ value, count: scaled(count) })),
      ...{ entries: scaled(this.entries), slack: scaled(this.slack) },
      distinct: this.slack === 0 ? this.counts.size : undefined,
      numbers: amounts.summary,
      isEstimate: scale > 1,
    };
  }
}

/** The commonest values of a column among the entries that a query selects. */
export async function findTopValues(log: Log, query: Query, column: Column, options: TopOptions): Promise<TopValues> {
  const { limit, name, mostDistinct = limits.distinctValues } = options;
  const tracts = await tractsOf(
    log,
    await entriesOf(log, { ...query, floor: Math.max(query.floor, column.cell?.headerEnd ?? 0) }),
  );
  const top = await survey(tracts, () => new ValueTable(column, limit, mostDistinct), options);
  if (top.entries === 0 && log.text.size > 0) refuseIfUnknown(column, await log.format(), name);
  return top;
}
