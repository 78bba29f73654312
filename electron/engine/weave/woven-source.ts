import type { Range } from '#shared/range';
import type { Geometry } from '../scan/geometry';
import type { ByteSource } from '../source/byte-source';
import { openShared, type SourceDescription } from '../source/source-reader';
import { Loom } from './loom';
import { rowOf, strandAt, type Cut, type GrowingPlan } from './plan';
import type { Run } from './runs';
import { fill, finish, type Need, type Steps } from './steps';

/** A page of a filter has rows at some dozens of places, and each is read again for its numbers and its entries. */
const KEPT_LEAVES = 768;
const KEPT_SHEETS = 64;
const KEPT_LINES = 2048;
/** Small reads are served from *sheets* of this share of a block. */
const SHEETS_IN_A_BLOCK = 16;
const MOST_SHEETS_IN_A_READ = 12;

interface Sheet {
  length: number;
  content: Promise<{ runs: Run[]; bytes: Buffer }>;
}

/** The bytes of several sources in the order of a plan, for the main thread. */
export class WovenSource implements ByteSource {
  /** Its owner adds to these along with the plan's. */
  readonly parts: ByteSource[] = [];
  readonly sheetBytes: number;
  private readonly loom: Loom;
  /** The latest last. */
  private readonly sheets = new Map<number, Sheet>();
  /** By their offsets. */
  private readonly lines = new Map<number, Run>();

  /** @param mayWait This thread has nothing to do while a disk is slow, and reads that wait cost less. */
  constructor(
    readonly plan: GrowingPlan,
    geometry: Geometry,
    private readonly mayWait = false,
  ) {
    this.loom = new Loom(plan, geometry, KEPT_LEAVES, !mayWait);
    this.sheetBytes = Math.ceil(geometry.blockBytes / SHEETS_IN_A_BLOCK);
  }

  get size(): number {
    return this.plan.size;
  }

  get description(): SourceDescription {
    return { kind: 'bundle', serial: this.plan.serial, parts: this.parts.map(({ description }) => description) };
  }

  async read(start: number, length: number, into = Buffer.allocUnsafe(length)): Promise<Buffer> {
    const { loom, sheetBytes } = this;
    const range = { start, end: start + length };
    const bytes = into.subarray(0, length);
    if (!this.isSmall(range)) await this.finish(loom.read(start, bytes));
    else {
      let at = Math.floor(start / sheetBytes) * sheetBytes - start;
      for (const sheet of await this.sheetsOf(range)) {
        sheet.bytes.copy(bytes, Math.max(0, at), Math.max(0, -at));
        at += sheetBytes;
      }
    }
    return bytes;
  }

  async isIntact(): Promise<boolean> {
    return (await Promise.all(this.parts.map(async (part) => (await part.isIntact?.()) ?? true))).every(Boolean);
  }

  async mend(): Promise<void> {
    await Promise.all(this.parts.map(async (part) => part.mend?.()));
  }

  /** They cover the range, and may reach beyond it. */
  async runsIn(range: Range): Promise<Run[]> {
    const line = this.placedLine(range);
    if (line) return [line];
    if (!this.isSmall(range)) return this.finish(this.loom.runsIn(range));
    const runs = (await this.sheetsOf(range)).flatMap((sheet) => sheet.runs);
    return runs.filter(({ offset, length }) => offset < range.end && offset + length > range.start);
  }

  /** It reads none of the text, so it serves a set whose part has been closed. */
  async runAt(start: number): Promise<Run> {
    const range = { start, end: start + 1 };
    return this.placedLine(range) ?? (await this.finish(this.loom.runsIn(range)))[0]!;
  }

  /** @param slack The parts' offsets may be off by this many bytes in all. */
  cutAt(offset: number, slack = 0): Promise<Cut> {
    return this.finish(this.loom.cutAt(offset, slack));
  }

  /** Nothing if that byte of the part is not woven in. */
  offsetOf(part: number, from: number): Promise<number | undefined> {
    return this.finish(this.loom.offsetOf(part, from));
  }

  /** Where a line of a part lies, which must be woven in. That is kept, so that showing it need not weave what is around it. */
  async placeLine(part: number, { start, end }: Range): Promise<Range> {
    const { lines, plan } = this;
    const offset = (await this.offsetOf(part, start))!;
    const strand = strandAt(plan, rowOf(plan, part, start)!.row);
    const length = (end < strand.end ? end : strand.end + strand.pad) - start;
    if (lines.set(offset, { strand, offset, from: start, length }).size > KEPT_LINES)
      lines.delete(lines.keys().next().value!);
    return { start: offset, end: offset + length };
  }

  /** A line that was placed a moment ago, if the range starts with it and lies in it. */
  placedLine({ start, end }: Range): Run | undefined {
    const run = this.lines.get(start);
    return run && end <= start + run.length ? run : undefined;
  }

  private isSmall({ start, end }: Range): boolean {
    return start < end && end - start <= MOST_SHEETS_IN_A_READ * this.sheetBytes;
  }

  /** The first goes alone, since the others then find most of what they need worked out. */
  private async sheetsOf({ start, end }: Range): Promise<Awaited<Sheet['content']>[]> {
    const { sheets, sheetBytes } = this;
    const found = [];
    for (let at = Math.floor(start / sheetBytes) * sheetBytes; at < end; at += sheetBytes) {
      const length = Math.min(sheetBytes, this.size - at);
      const known = sheets.get(at);
      const sheet = known?.length === length ? known : { length, content: this.readSheet(at, length) };
      sheets.delete(at);
      if (sheets.set(at, sheet).size > KEPT_SHEETS) sheets.delete(sheets.keys().next().value!);
      if (found.push(sheet.content) === 1) await sheet.content;
    }
    return Promise.all(found);
  }

  private async readSheet(start: number, length: number): Sheet['content'] {
    try {
      const [runs, bytes] = [[] as Run[], Buffer.allocUnsafe(length)];
      await this.finish(this.loom.read(start, bytes, runs));
      return { runs, bytes };
    } catch (error) {
      this.sheets.delete(start);
      throw error;
    }
  }

  private finish<Result>(steps: Steps<Result>): Promise<Result> {
    return finish(steps, (need) =>
      this.mayWait && this.readsNow(need)
        ? undefined
        : this.parts[need.part]!.read(need.offset, need.into.length, need.into),
    );
  }

  /** If it fails, the part's own read mends what it can, and else names the cause. */
  private readsNow({ part, offset, into }: Need): boolean {
    try {
      fill(into, offset, openShared(this.parts[part]!.description));
      return true;
    } catch {
      return false;
    }
  }
}
