import type { Range } from '#shared/range';
import type { TextFile } from '../lines/text-file';
import { inOrder } from '../scan/in-order';
import type { Selector } from '../search/selector';
import type { Content, MadeRun, MakeRunTask } from './make-run';
import { ROOM, type Runs, type SortControl } from './runs';

/** Each takes twice a run's memory in its worker, and a disk keeps up with no more. */
const MOST_WORKERS = 3;

/** Sorts a range on the workers, a run at a time and in file order. Gives whether any entry had a value for its key. */
export async function makeRuns(
  text: TextFile,
  { query, range, content }: { query: Selector; range: Range; content: Content },
  runs: Runs,
  { room: { runBytes } = ROOM, signal, onProgress }: SortControl,
): Promise<boolean> {
  const spares: SharedArrayBuffer[] = [];
  const file = text.forTask();
  const make = (own: Range, stop?: AbortSignal): Promise<MadeRun> => {
    const task: MakeRunTask = {
      ...{ kind: 'makeRun', usesPattern: true, file, query, range: own, content },
      ...{ ordering: runs.ordering, runBytes, spare: spares.pop() },
    };
    return text.run(task, { signal: stop });
  };
  // How much text fills a run depends on the lengths of its lines and keys.
  let length = Math.ceil(runBytes / 2);
  function* batches(): Generator<Range> {
    for (let { start } = range; start < range.end;) yield { start, end: (start = Math.min(range.end, start + length)) };
  }
  let hasValues = false;
  const ahead = Math.min(MOST_WORKERS, text.runner.size) + 1;
  for await (const [{ start: first, end }, result] of inOrder(batches(), make, ahead, signal)) {
    for (let [start, made] = [first, result]; ; made = await make({ start, end }, signal)) {
      await runs.add(Buffer.from(made.memory, 0, made.length), made.longest);
      spares.push(made.memory);
      hasValues ||= made.hasValues;
      length =
        made.end < end
          ? Math.ceil(0.8 * (made.end - start))
          : Math.min(Math.ceil(0.7 * runBytes), Math.ceil(1.05 * length));
      onProgress?.((made.end - range.start) / (range.end - range.start));
      if ((start = made.end) >= end) break;
    }
  }
  return hasValues;
}
