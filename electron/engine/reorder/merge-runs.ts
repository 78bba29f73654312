import { firstIndex, type Range } from '#shared/range';
import { HEAD_BYTES, compareKeys, lengthAt, viewOf, type Ordering } from './records';
import type { ScratchFile } from './scratch-file';

/** Reads one run. Its record is at `at` in `view`. */
class RunReader {
  view: DataView;
  at = 0;
  private bytes: Buffer;
  private filled = 0;
  private offset: number;

  /** @param rank Ties go to the lower. */
  constructor(
    private readonly file: ScratchFile,
    private readonly run: Range,
    readonly rank: number,
    bufferBytes: number,
  ) {
    this.bytes = Buffer.allocUnsafe(Math.min(bufferBytes, run.end - run.start));
    this.view = viewOf(this.bytes);
    this.offset = run.start;
  }

  get hasRecord(): boolean {
    return this.at + HEAD_BYTES <= this.filled && this.at + lengthAt(this.view, this.at) <= this.filled;
  }

  /** Gives false at the end of the run. */
  async refill(): Promise<boolean> {
    while (!this.hasRecord && this.offset < this.run.end) {
      const kept = this.bytes.subarray(this.at, this.filled);
      const needed = kept.length < HEAD_BYTES ? HEAD_BYTES : lengthAt(this.view, this.at);
      if (needed > this.bytes.length) this.view = viewOf((this.bytes = Buffer.allocUnsafe(needed)));
      kept.copy(this.bytes);
      const length = Math.min(this.bytes.length - kept.length, this.run.end - this.offset);
      await this.file.read(this.offset, this.bytes.subarray(kept.length, kept.length + length));
      [this.at, this.filled, this.offset] = [0, kept.length + length, this.offset + length];
    }
    return this.hasRecord;
  }
}

/** The records of some runs, in order. Those with equal keys come in the order of their runs. */
export class RunMerger {
  /** How many bytes of records have been passed. */
  passed = 0;
  /** The one with the least record is the last. */
  private readers: RunReader[];
  private readonly direction: number;

  constructor(file: ScratchFile, runs: readonly Range[], { reverse }: Ordering, bufferBytes: number) {
    this.readers = runs.map((run, rank) => new RunReader(file, run, rank, bufferBytes));
    this.direction = reverse ? -1 : 1;
  }

  /** Has the least record; nothing at the end. */
  get top(): Pick<RunReader, 'view' | 'at'> | undefined {
    return this.readers[this.readers.length - 1];
  }

  async start(): Promise<this> {
    for (const reader of this.readers) await reader.refill();
    this.readers = this.readers.filter(({ hasRecord }) => hasRecord).sort((a, b) => (this.goesFirst(a, b) ? 1 : -1));
    return this;
  }

  /** Moves past the least record. It gives a promise only where it has to read, which is seldom. */
  advance(): Promise<void> | undefined {
    const reader = this.readers[this.readers.length - 1]!;
    const length = lengthAt(reader.view, reader.at);
    reader.at += length;
    this.passed += length;
    if (!reader.hasRecord) return this.readOn(reader);
    this.placeLast();
    return undefined;
  }

  private async readOn(reader: RunReader): Promise<void> {
    if (await reader.refill()) this.placeLast();
    else this.readers.pop();
  }

  private goesFirst(a: RunReader, b: RunReader): boolean {
    return (this.direction * compareKeys(a.view, a.at, b.view, b.at) || a.rank - b.rank) < 0;
  }

  /** A log is often in order already, and the last reader then stays where it is. */
  private placeLast(): void {
    const { readers } = this;
    const last = readers.length - 1;
    const reader = readers[last]!;
    if (last === 0 || this.goesFirst(reader, readers[last - 1]!)) return;
    const place = firstIndex(last - 1, (index) => this.goesFirst(readers[index]!, reader));
    for (let i = last; i > place; i--) readers[i] = readers[i - 1]!;
    readers[place] = reader;
  }
}
