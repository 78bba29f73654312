import type { Stamp } from '#shared/log/timestamp';

/** A stamp that stands further into its line is rarely at a steady place. */
const LONGEST_BYTES = 200;
const ZERO = 0x30;
/** The minutes, seconds and fraction of a stamp; or the last three digits of an epoch's seconds, and its fraction. */
const CLOCK = /\d:(\d\d):(\d\d)(?:[.,](\d+))?(?![:\d])/d;
const EPOCH = /^"?\d{7}(\d)(\d\d)\.?(\d+)?"?$/d;

/**
 * The start of a line whose time is known. Another that differs only in digits, and of the stamp's only in the last
 * ones, has its time worked out from those. That takes a twentieth of what reading it as an entry does.
 */
export class StampTemplate {
  /** For each byte: the microseconds that its digit counts for, 0 for a digit that does not, or -1 if it must be the same. */
  private readonly weights: number[];

  private constructor(
    private readonly bytes: Buffer,
    private base: number,
  ) {
    this.weights = new Array<number>(bytes.length).fill(-1);
  }

  /**
   * @param line Starts with the entry.
   * @param time Of its stamp, in microseconds.
   */
  static of(line: Buffer, { start, end, kind, wall, fraction }: Stamp, time: number): StampTemplate | undefined {
    const text = end < LONGEST_BYTES && end < line.length ? line.toString('latin1', 0, end + 1) : '';
    // Only in plain ASCII are the stamp's indexes those of its bytes.
    const match = /^[ -~\t]+\r?\n?$/.test(text)
      ? (kind === 'epoch' ? EPOCH : CLOCK).exec(text.slice(start, end))
      : null;
    const [large, period] = kind === 'epoch' ? [100, 1000] : [60, 3600];
    const seconds = Math.round(wall / 1000 - Number(`0.${fraction}`)) % period;
    if (!match || (match[3] ?? '') !== fraction || +match[1]! * large + +match[2]! !== seconds) return undefined;

    const template = new StampTemplate(line.subarray(0, end + 1), time);
    for (let i = 0; i < start; i++) if (/\d/.test(text[i]!)) template.weights[i] = 0;
    const first = [large * 10 ** (match[1]!.length + 5), 1e7, 1e5];
    first.forEach((weight, group) => {
      const [from, to] = match.indices![group + 1] ?? [0, 0];
      for (let i = from; i < to; i++) template.weigh(start + i, Math.floor(weight / 10 ** (i - from)));
    });
    return template;
  }

  /** The time of the line at an index, or NaN if it is not like this one. */
  timeAt(window: Buffer, index: number): number {
    const { bytes, weights } = this;
    if (index + weights.length > window.length) return NaN;
    let time = 0;
    for (let i = 0; i < weights.length; i++) {
      const byte = window[index + i]!;
      const weight = weights[i]!;
      if (weight < 0) {
        if (byte !== bytes[i]) return NaN;
      } else if ((byte - ZERO) >>> 0 > 9) return NaN;
      else time += (byte - ZERO) * weight;
    }
    return this.base + time;
  }

  private weigh(index: number, weight: number): void {
    this.weights[index] = weight;
    this.base -= (this.bytes[index]! - ZERO) * weight;
  }
}
