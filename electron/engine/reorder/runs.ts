import type { Range } from '#shared/range';
import type { SpoolOptions } from '../source/spool-file';
import { RunMerger } from './merge-runs';
import { Outlet } from './outlet';
import { lengthAt, type Ordering } from './records';
import { ScratchFile } from './scratch-file';

/** The sizes of a sort, which tests shrink. */
export interface Room {
  /** The records that a worker sorts at once. */
  runBytes: number;
  /** The buffers of one merge together, and the least of one. More runs than fit are first merged into fewer. */
  mergeBytes: number;
  bufferBytes: number;
}

export const ROOM: Room = { runBytes: 15 * 1024 * 1024, mergeBytes: 32 * 1024 * 1024, bufferBytes: 32 * 1024 };
const LARGEST_BUFFER_BYTES = 256 * 1024;

export interface SortControl {
  spool: SpoolOptions;
  room?: Room;
  signal?: AbortSignal;
  onProgress?: (progress: number) => void;
}

/** The same for the stage of some work that lies between two shares of it. */
export function stageOf(control: SortControl, from: number, to: number): SortControl {
  return { ...control, onProgress: (progress) => control.onProgress?.(from + (to - from) * progress) };
}

/** Calls `take` for each record that is passed, and waits where that gives a promise. */
export async function forEachRecord(
  merger: RunMerger,
  bytes: number,
  { signal, onProgress }: Pick<SortControl, 'signal' | 'onProgress'>,
  take: (view: DataView, at: number) => Promise<void> | undefined,
): Promise<void> {
  for (let top, waiting; (top = merger.top);) {
    if ((waiting = take(top.view, top.at))) await waiting;
    if (!(waiting = merger.advance())) continue;
    await waiting;
    signal?.throwIfAborted();
    onProgress?.(merger.passed / bytes);
  }
}

/** Runs in a temporary file. */
export class Runs {
  private runs: Range[] = [];
  /** The length of the longest record. */
  private longest = 0;

  private constructor(
    private file: ScratchFile,
    readonly ordering: Ordering,
    private readonly control: SortControl,
  ) {}

  /** The file is gone when `use` has ended. */
  static async with<T>(ordering: Ordering, control: SortControl, use: (runs: Runs) => Promise<T>): Promise<T> {
    const runs = new Runs(await ScratchFile.create(control.spool), ordering, control);
    try {
      return await use(runs);
    } finally {
      await runs.file.close();
    }
  }

  get bytes(): number {
    return this.file.length;
  }

  async add(run: Buffer, longest: number): Promise<void> {
    const start = this.file.length;
    this.longest = Math.max(this.longest, longest);
    await this.file.append(run);
    if (run.length > 0) this.runs.push({ start, end: this.file.length });
  }

  async merged(): Promise<RunMerger> {
    const { mergeBytes, bufferBytes } = this.control.room ?? ROOM;
    const most = Math.max(2, Math.floor(mergeBytes / Math.max(bufferBytes, this.longest)));
    while (this.runs.length > most) await this.mergeInGroups(most);
    return this.mergerOf(this.file, this.runs);
  }

  private mergerOf(file: ScratchFile, runs: Range[]): Promise<RunMerger> {
    const share = Math.floor((this.control.room ?? ROOM).mergeBytes / (runs.length || 1));
    return new RunMerger(file, runs, this.ordering, Math.min(LARGEST_BUFFER_BYTES, share)).start();
  }

  private async mergeInGroups(most: number): Promise<void> {
    const { file: old, runs, control } = this;
    const file = await ScratchFile.create(control.spool);
    [this.file, this.runs] = [file, []];
    try {
      for (let first = 0; first < runs.length; first += most) {
        const [merger, start] = [await this.mergerOf(old, runs.slice(first, first + most)), file.length];
        const outlet = new Outlet((bytes) => file.append(bytes), control.signal);
        await outlet.drain(() =>
          forEachRecord(merger, old.length, {}, (view, at) => {
            outlet.add(view, at, at + lengthAt(view, at));
            return outlet.isFull ? outlet.flush() : undefined;
          }),
        );
        this.runs.push({ start, end: file.length });
      }
    } finally {
      await old.close();
    }
  }
}
