import type { Range } from '#shared/range';
import { BlockReader } from '../scan/block-reader';
import { addressIn } from '../source/bundle';
import type { ReadSync } from '../source/source-reader';
import { Loom } from './loom';
import type { WovenFile } from './plan';
import type { Run } from './runs';
import { finishSync } from './steps';

/** A scan reads each part of a text twice at most, and then moves on. */
const KEPT_LEAVES = 48;

/** Consecutive tasks are nearly always for one text. */
let loom: Loom | undefined;
const readers = new WeakMap<ReadSync, WovenReader>();

/** A worker's way to a woven text, and to its parts. It serves one task. */
export class WovenReader {
  private readonly loom: Loom;

  /** @param readBundle Reads the parts. */
  constructor(
    readonly file: WovenFile,
    private readonly readBundle: ReadSync,
  ) {
    const { plan, geometry } = file;
    this.loom = loom = loom?.plan.serial === plan.serial ? loom : new Loom(plan, geometry, KEPT_LEAVES);
    // A plan of the same serial that goes further serves an earlier task too.
    if (plan.rows >= loom.plan.rows) loom.plan = plan;
    readers.set(this.read, this);
  }

  /** The one that a task's reads go through. */
  static behind(read: ReadSync): WovenReader {
    return readers.get(read)!;
  }

  readonly read: ReadSync = (buffer, index, length, start) => {
    if (length === 0) return this.readBundle(buffer, index, 0, 0);
    finishSync(this.loom.read(start, buffer.subarray(index, index + length)), this.readBundle);
    return length;
  };

  runsIn(range: Range): Run[] {
    return finishSync(this.loom.runsIn(range), this.readBundle);
  }

  readerOf(part: number): BlockReader {
    const read: ReadSync = (buffer, index, length, at) => this.readBundle(buffer, index, length, addressIn(part, at));
    return new BlockReader(read, this.file.plan.parts[part]!.size);
  }
}
