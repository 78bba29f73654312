import type { Stamp } from '#shared/log/timestamp';

/** A stamp that stands further into its line is rarely at a steady place. */
const LONGEST_BYTES = 200;
const DIGIT_BITS = 0xf0;
/** The minutes, seconds and fraction of a stamp; or the last three digits of an epoch's seconds, and its fraction. */
const CLOCK = /\d:(\d\d):(\d\d)(?:[.,](\d+))?(?![:\d])/d;
const EPOCH = /^"?\d{7}(\d)(\d\d)\.?(\d+)?"?$/d;

/**
 * The start of a line whose time is known. Another that differs only in digits, and of the stamp's only in the last
 * ones, has its time worked out from those. That takes a twentieth of what reading it as an entry does.
 */
export class StampTemplate {
  /** The bits of each byte that must be the same: all, or of a digit those that make it one. */
  private readonly masks: number[];
  private readonly bytes: number[];
  /** The digits that count, each with the microseconds that it counts for. */
  private readonly digits: number[] = [];
  private readonly weights: number[] = [];

  private constructor(
    bytes: Buffer,
    private base: number,
  ) {
    this.bytes = [...bytes];
    this.masks = this.bytes.map(() => 0xff);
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
    for (let i = 0; i < start; i++) if (/\d/.test(text[i]!)) template.masks[i] = DIGIT_BITS;
    const first = [large * 10 ** (match[1]!.length + 5), 1e7, 1e5];
    first.forEach((weight, group) => {
      const [from, to] = match.indices![group + 1] ?? [0, 0];
      for (let i = from; i < to; i++) template.weigh(start + i, Math.floor(weight / 10 ** (i - from)));
    });
    return template;
  }

  /** The time of the line at an index, or NaN if it is not like this one. */
  timeAt(window: Buffer, index: number): number {
    const { bytes, masks, digits, weights } = this;
    if (index + bytes.length > window.length) return NaN;
    let differences = 0;
    for (let i = 0; i < bytes.length; i++) differences |= (window[index + i]! ^ bytes[i]!) & masks[i]!;
    if (differences !== 0) return NaN;
    let time = this.base;
    for (let i = 0; i < digits.length; i++) time += (window[index + digits[i]!]! & 0x0f) * weights[i]!;
    return time;
  }

  private weigh(index: number, weight: number): void {
    this.masks[index] = DIGIT_BITS;
    this.digits.push(index);
    this.weights.push(weight);
    this.base -= (this.bytes[index]! & 0x0f) * weight;
  }
}
