import { FathomError } from '#shared/errors';
import { clamp, type Range } from '#shared/range';
import type { SourceDescription } from './source-reader';
import { Supply } from './supply';

/** A range of another supply: a member of an archive. */
export class Slice extends Supply {
  private readonly unsubscribe: () => void;

  /** @param waitsForWhole It is done only when all of the archive is, since a checksum comes last. */
  constructor(
    private readonly name: string,
    private readonly whole: Supply,
    private readonly range: Range & { modifiedAt?: number },
    private readonly waitsForWhole = false,
  ) {
    super();
    const { stamp } = whole;
    this.stamp = stamp && {
      ...stamp,
      identity: `${stamp.identity}-${range.start}`,
      memberModifiedAt: range.modifiedAt,
    };
    this.unsubscribe = whole.changed.subscribe(() => this.catchUp());
    this.catchUp();
  }

  get description(): SourceDescription {
    return { kind: 'slice', start: this.range.start, of: this.whole.description };
  }

  read(byteOffset: number, into: Buffer): Promise<Buffer> {
    return this.whole.read(this.range.start + byteOffset, into);
  }

  override want(): void {
    this.whole.want?.();
  }

  override stop(): void {
    this.whole.stop?.();
  }

  override async mend(): Promise<void> {
    await this.whole.mend?.();
  }

  close(): Promise<void> {
    this.unsubscribe();
    return this.whole.close();
  }

  private catchUp(): void {
    const { whole, range, name, waitsForWhole } = this;
    if (this.done && !whole.failure) return;
    const size = range.end - range.start;
    this.length = clamp(whole.length - range.start, 0, size);
    this.done = whole.done || (this.length === size && !waitsForWhole);
    this.progress = waitsForWhole ? whole.progress : this.length / (size || 1);
    // That the user has stopped the rest takes nothing from this part.
    this.failure = this.length === size && whole.failure?.code === 'cancelled' ? undefined : whole.failure;
    if (whole.done && this.length < size)
      this.failure ??= new FathomError('io', `${name} is cut off; the text before that point is shown.`);
    this.changed.notify();
  }
}
