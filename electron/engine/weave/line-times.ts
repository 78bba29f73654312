import { TOO_NARROW } from '../log/reach';
import type { TaskFile } from '../scan/task';
import type { ByteWindow } from '../source/byte-window';
import type { ReadSync } from '../source/source-reader';
import type { Codec } from '../text/codec';
import type { Timing } from './plan';
import type { StampTemplate } from './stamp-template';
import { finishSync } from './steps';
import { TimeReader } from './time-reader';

/** Its regexes take longer to compile than a task takes to run. */
const readers = new Map<string, TimeReader>();
const KEPT_READERS = 64;

/** Gives the times of single lines of one file, in a worker, as a merge counts them. */
export class LineTimes {
  private readonly reader: TimeReader;
  private readonly templates: StampTemplate[] = [];

  constructor(
    timing: Timing,
    private readonly file: TaskFile,
    private readonly codec: Codec,
    private readonly readSync: ReadSync,
  ) {
    const key = JSON.stringify([timing, file.geometry]);
    if (readers.size >= KEPT_READERS) readers.clear();
    this.reader = readers.get(key) ?? readers.set(key, new TimeReader(timing, file.geometry)).get(key)!;
  }

  /** For the lines that start at some offsets. Only an entry that crosses an edge of the window is read again. */
  at(offsets: readonly number[], window: ByteWindow): Float64Array {
    const { reader, codec, file, templates } = this;
    const walker = reader.walkerFor(codec, window, file.size);
    return Float64Array.from(offsets, (start) => {
      try {
        return reader.timeOfLine(walker, start - window.startOffset, templates);
      } catch (error) {
        if (!Object.values(TOO_NARROW).includes(error as Error)) throw error;
        const steps = reader.around({ part: 0, end: file.size }, codec, { start, end: start + 1 }, (own) =>
          reader.timeOfLine(own, start - own.window.startOffset, []),
        );
        return finishSync(steps, this.readSync);
      }
    });
  }
}
