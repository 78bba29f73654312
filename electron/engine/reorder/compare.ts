import { EVERY_LINE } from '#shared/api/query';
import type { Range } from '#shared/range';
import { Shelf } from '../export/shelf';
import type { TextFile } from '../lines/text-file';
import type { Selector } from '../search/selector';
import { LineOutlet } from './line-outlet';
import { makeRuns } from './make-runs';
import type { Write } from './outlet';
import { compareKeys, placeAt } from './records';
import { RunBuilder } from './run-builder';
import { ROOM, Runs, forEachRecord, stageOf, type SortControl } from './runs';

// The lines of both files are sorted, and gone through side by side. The places of those that only the first has are
// then sorted back into its order.

/** The places are sorted on this thread, so in runs that take it a few milliseconds. */
const OWN_RUN_SHARE = 1 / 16;

export interface Lines {
  text: TextFile;
  query: Selector;
  range: Range;
  /** It goes first in any case. */
  header?: Range;
}

async function addLacking(own: Runs, others: Runs, lacking: Runs, control: SortControl): Promise<void> {
  const theirs = await others.merged();
  const [builder, shelf, key] = [new RunBuilder(), new Shelf(), Buffer.alloc(8)];
  const flush = (): Promise<void> => lacking.add(builder.take({}, shelf), 0);
  const judge = (view: DataView, at: number): Promise<void> | undefined => {
    for (let top, order; (top = theirs.top) && (order = compareKeys(top.view, top.at, view, at)) <= 0;) {
      if (order === 0) return undefined;
      const reading = theirs.advance();
      if (reading) return reading.then(() => (control.signal?.throwIfAborted(), judge(view, at)));
    }
    const { start, end } = placeAt(view, at);
    key.writeDoubleBE(start);
    builder.addPlace(key, start, end);
    return builder.bytes >= OWN_RUN_SHARE * (control.room ?? ROOM).runBytes ? flush() : undefined;
  };
  await forEachRecord(await own.merged(), own.bytes, control, judge);
  await flush();
}

async function writePlaces({ text, header }: Lines, places: Runs, write: Write, control: SortControl): Promise<void> {
  const outlet = new LineOutlet(text, write, control.signal);
  let stretch = { start: 0, end: 0 };
  await outlet.drain(async () => {
    await outlet.addBom();
    if (header) await outlet.copy(header);
    await forEachRecord(await places.merged(), places.bytes, control, (view, at) => {
      const [last, next] = [stretch, placeAt(view, at)];
      const joins = last.end === next.start && next.end - last.start < ROOM.bufferBytes;
      stretch = joins ? { start: last.start, end: next.end } : next;
      return joins ? undefined : outlet.copy(last, false);
    });
    await outlet.copy(stretch, false);
  });
}

/** Writes those of some lines that another text lacks, in their order. Gives whether there are any. */
export function writeLacking(lines: Lines, other: TextFile, write: Write, control: SortControl): Promise<boolean> {
  const { text, query, header } = lines;
  const content = { lines: { decodes: text.format.encoding !== other.format.encoding } };
  const range = { start: Math.max(lines.range.start, header?.end ?? 0), end: lines.range.end };
  const middle = (0.6 * (range.end - range.start)) / (range.end - range.start + other.size || 1);
  return Runs.with({}, control, async (lacking) => {
    await Runs.with({}, control, (own) =>
      Runs.with({}, control, async (others) => {
        await makeRuns(text, { query, range, content }, own, stageOf(control, 0, middle));
        const whole = { query: EVERY_LINE, range: { start: 0, end: other.size }, content };
        await makeRuns(other, whole, others, stageOf(control, middle, 0.6));
        await addLacking(own, others, lacking, stageOf(control, 0.6, 0.85));
      }),
    );
    await writePlaces(lines, lacking, write, stageOf(control, 0.85, 1));
    return lacking.bytes > 0;
  });
}
