import type { Order } from '#shared/api/requests';
import type { Range } from '#shared/range';
import { refuseIfUnknown } from '../formats/column';
import type { Log } from '../log/log';
import { narrowed, type Selector } from '../search/selector';
import { LineOutlet } from './line-outlet';
import { makeRuns } from './make-runs';
import type { Write } from './outlet';
import { HEAD_BYTES, compareKeys, copyShort, isPlaced, lengthAt, placeAt, textAt, viewOf } from './records';
import { Runs, stageOf, type SortControl } from './runs';
import { keyRulesFor } from './sort-keys';

/** Some entries of a log. */
export interface Entries {
  log: Log;
  /** For messages. */
  name: string;
  query: Selector;
  range: Range;
}

/** The share of a sort's time that goes to making the runs. */
const RUNS_SHARE = 0.65;

/** Tells whether a record has the key of the one before it. */
function repeatTest(): (view: DataView, at: number) => boolean {
  let [room, last]: [DataView, DataView?] = [viewOf(Buffer.alloc(0))];
  return (view, at) => {
    if (last && compareKeys(last, 0, view, at) === 0) return true;
    const length = HEAD_BYTES + view.getInt32(at + 4, true);
    if (room.byteLength < length) room = viewOf(Buffer.alloc(2 * length));
    copyShort(view, at, at + length, (last = room), 0);
    return false;
  };
}

/**
 * Writes entries in an order, with those of equal keys as they came. A table's header stays first.
 * @param query It has a test of entries.
 */
export async function writeSorted(
  { log, name, query, range: wanted }: Entries,
  order: Order,
  write: Write,
  control: SortControl,
): Promise<void> {
  const { text } = log;
  const { by, reverse, unique } = order;
  const { dataStart } = text.format;
  const headerEnd = typeof by === 'object' ? by.cell?.headerEnd : undefined;
  const header = headerEnd === undefined ? await log.tableHeader() : { start: dataStart, end: headerEnd };
  const whole = { start: Math.max(wanted.start, query.floor, dataStart, header?.end ?? 0), end: wanted.end };
  const entries = await keyRulesFor(log, order, name);

  await Runs.with({ reverse }, control, async (runs) => {
    const job = { query, range: narrowed(whole, query), content: { entries, whole } };
    const hasValues = await makeRuns(text, job, runs, stageOf(control, 0, RUNS_SHARE));
    if (!hasValues && entries[0]?.kind === 'column') refuseIfUnknown(entries[0].column, await log.format(), name);

    const merger = await runs.merged();
    const outlet = new LineOutlet(text, write, control.signal);
    const isRepeat = unique ? repeatTest() : undefined;
    const { onProgress } = stageOf(control, RUNS_SHARE, 1);
    await outlet.drain(async () => {
      await outlet.addBom();
      if (header) await outlet.copy(header);
      for (let top, reading; (top = merger.top);) {
        const { view, at } = top;
        // The key of a line that is too long for a worker is only its start.
        const isSpare = isRepeat?.(view, at) && !(by === 'line' && isPlaced(view, at));
        if (!isSpare && !isPlaced(view, at)) outlet.addLines(view, textAt(view, at), at + lengthAt(view, at));
        else if (!isSpare) {
          const { start, end: lastLine } = placeAt(view, at);
          await outlet.copy({ start, end: await text.lines.step(lastLine, 1, control.signal) });
        }
        if (outlet.isFull) await outlet.flush();
        if (!(reading = merger.advance())) continue;
        await reading;
        control.signal?.throwIfAborted();
        onProgress!(merger.passed / runs.bytes);
      }
    });
  });
}
