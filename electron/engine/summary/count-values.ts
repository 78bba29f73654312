import type { Column } from '#shared/api/requests';
import { limits } from '#shared/limits';
import { layersOf } from '#shared/log/format';
import { valueIn } from '../formats/column';
import { kernel, memory } from '../kernel/kernel';
import type { EntryLines } from '../log/entry-walker';
import type { KnownHeader } from '../log/known-headers';
import { Skeletons, countPieces, onlyPlaceOf, ownCopy } from '../log/skeletons';
import { keptFor } from '../scan/kept';
import { EntryScan, partsIn } from '../search/entry-scan';
import type { ReadSync } from '../source/source-reader';
import { Amounts, type AmountCounts } from './amounts';
import type { SurveyResult, SurveyTask } from './survey';

export interface CountValuesTask extends SurveyTask {
  kind: 'countValues';
  column: Column;
  /** Of more values, only the commonest are given. */
  most: number;
}

type Counted = [value: string, count: number];

export interface ValueCounts extends SurveyResult {
  values: Counted[];
  /** How many entries have a value. */
  entries: number;
  /** No count is short by more than this. */
  slack: number;
  amounts: AmountCounts;
}

/** The lines of a skeleton all have one value, or none; or theirs is so many pieces long and lies after so many. */
type Known = { value: string | undefined } | { before: number; length: number };

const skeletonsFor = keptFor(() => new Skeletons<Known>());

/** For a few characters, this is quicker than a call into Node. */
function asciiAt(start: number, end: number): string {
  if (end - start > 6) return memory.toString('latin1', start, end);
  let text = '';
  while (start < end) text += String.fromCharCode(memory[start++]!);
  return text;
}

function knownFrom(value: string | undefined, line: string, isAscii: boolean): Known | undefined {
  const place = value ? onlyPlaceOf(value, line) : undefined;
  if (value === undefined || place === undefined) return value === undefined ? { value } : undefined;
  if (!/\d/.test(value)) return { value: ownCopy(value) };
  return isAscii ? { before: countPieces(line.slice(0, place)), length: countPieces(value) } : undefined;
}

/** Tells a level by its header alone. One such as `DEBUG2` is given as empty, since a header stands for any digits. */
function levelsByHeader(scan: EntryScan, column: Column): (lines: EntryLines) => string | undefined {
  const levels = new Map<KnownHeader, string>();
  return (lines) => {
    const { header } = lines.first;
    const known = header && levels.get(header);
    if (!header || known !== undefined) return known;
    const entry = scan.read(lines);
    return levels.set(header, /\d/.test(entry.field('level') ?? '') ? '' : (valueIn(entry, column) ?? '')).get(header);
  };
}

/** Drops all but so many of the commonest, and gives the highest count among those dropped. */
export function keepCommonest(values: Counted[], most: number, onDrop?: (...dropped: Counted) => void): number {
  if (values.length <= most) return 0;
  const cut = new Float64Array(values.map(([, count]) => count)).sort()[values.length - most - 1]!;
  let [kept, roomForTies] = [0, most - values.filter(([, count]) => count > cut).length];
  for (const value of values) {
    if (value[1] > cut || (value[1] === cut && roomForTies-- > 0)) values[kept++] = value;
    else onDrop?.(...value);
  }
  values.length = kept;
  return cut;
}

/** A worker's side of `findTopValues`. */
export function countValues(task: CountValuesTask, readSync: ReadSync): ValueCounts {
  const { file, query, column } = task;
  const scan = new EntryScan(file, query, readSync);
  // A digit in a name tells it from another, a level may lie in digits, and fixed columns go by the lengths of words.
  const isScaled = column.name === 'level' && layersOf(query.entry!.format).some(({ levels }) => levels.scale);
  const goesBySkeleton = !/\d/.test(column.name) && !column.cell && !isScaled;
  const skeletons = goesBySkeleton ? skeletonsFor([file.format, query.entry!.format, column]) : undefined;
  const levelOf = column.name === 'level' && !column.cell ? levelsByHeader(scan, column) : undefined;
  const valueOf = (lines: EntryLines): string | undefined => {
    const { walker } = scan;
    const { textStart, textEnd } = lines.first;
    const level = levelOf?.(lines);
    if (level) return level;
    const known = skeletons?.find(walker, lines);
    if (known && 'value' in known) return known.value;
    if (known) {
      const { address } = walker.window;
      const start = kernel.passPieces(address + textStart, address + textEnd, known.before);
      return asciiAt(start, kernel.passPieces(start, address + textEnd, known.length));
    }
    const entry = scan.read(lines);
    const value = valueIn(entry, column);
    skeletons?.learn(walker, lines, () => knownFrom(value, entry.text, entry.text.length === textEnd - textStart));
    return value;
  };

  const table = new TaskTable(task.most);
  for (const range of task.ranges.flatMap((whole) => [...partsIn(file, whole)])) {
    scan.forEach(range, (lines) => {
      const value = valueOf(lines);
      if (value !== undefined)
        table.add(value.length > limits.valueChars ? `${value.slice(0, limits.valueChars)}…` : value);
    });
  }
  return { ...table.take(), misfits: scan.misfits.offsets };
}

/** It holds this many times as many values as it gives. A larger table would outgrow the processor's cache. */
const SPARE_ROOM = 3;

class TaskTable {
  private counts = new Map<string, Counted>();
  private entries = 0;
  private slack = 0;
  /** Of the values that have been dropped. */
  private readonly amounts = new Amounts();

  constructor(private readonly most: number) {}

  add(value: string): void {
    const counted = this.counts.get(value);
    this.entries++;
    if (counted) counted[1]++;
    else if (this.counts.set(value, [value, 1]).size > SPARE_ROOM * this.most) this.dropRare();
  }

  take(): ValueCounts {
    this.dropRare();
    const values = [...this.counts.values()];
    for (const [value, count] of values) this.amounts.addValue(value, count);
    return { values, entries: this.entries, slack: this.slack, amounts: this.amounts.counts };
  }

  private dropRare(): void {
    const kept = [...this.counts.values()];
    this.slack += keepCommonest(kept, this.most, (...dropped) => this.amounts.addValue(...dropped));
    if (kept.length < this.counts.size) this.counts = new Map(kept.map((counted) => [counted[0], counted]));
  }
}
