import type { Pattern } from '#shared/search/pattern';
import { ESC, ESC_BYTE } from '#shared/text/escapes';
import { kernel, needleMemory } from '../kernel/kernel';
import type { ByteWindow } from '../source/byte-window';
import { isAsciiLetter } from '../text/charset';
import type { Codec } from '../text/codec';
import { MAX_OPTIONS, requiredLiterals } from './literals';

/** The layout of a needle is drawn in `kernel/assembly/kernel.ts`. */
const RECORD_BYTES = 256;
const MAX_NEEDLE_BYTES = 64;
const SAMPLE_BYTES = 16 * 1024;

interface Needle {
  bytes: Buffer;
  folds: Buffer;
}

/** Finds, at SIMD speed, the places where a line may match. It never misses one. */
export class Prefilter {
  private records?: Buffer;
  /** The next hit of each needle in the current window, and last of an ESC: -1 for none, -2 if not yet looked for. */
  private readonly hits: Int32Array;

  private constructor(
    private readonly needles: Needle[],
    /** A hit that is not an ESC proves that one of the patterns matches its line. */
    readonly exact: boolean,
  ) {
    this.hits = new Int32Array(needles.length + 1);
  }

  /** For lines that one of `patterns` matches. Nothing if a pattern has no text that its matches must contain. */
  static for(patterns: readonly { pattern: Pattern; regex: RegExp }[], codec: Codec): Prefilter | undefined {
    const { charset, format } = codec;
    const needles: Needle[] = [];
    const plainEnding =
      format.ending.kind === 'auto' || (format.ending.kind === 'text' && /^[\r\n]+$/.test(format.ending.text));
    let exact = plainEnding && !charset.ambiguousBytes;
    for (const { pattern, regex } of patterns) {
      const literals = requiredLiterals(pattern, regex.unicode, (character) => isUsable(character, regex, codec));
      if (!literals) return undefined;
      for (const text of literals.options) {
        const bytes = charset.encode(text)!;
        const folds = Buffer.from(bytes.map((byte) => (regex.ignoreCase && isAsciiLetter(byte) ? 0x20 : 0)));
        needles.push({ bytes: bytes.subarray(0, MAX_NEEDLE_BYTES), folds });
        exact &&= literals.exact && bytes.length <= MAX_NEEDLE_BYTES;
      }
    }
    return needles.length > 0 && needles.length <= MAX_OPTIONS ? new Prefilter(needles, exact) : undefined;
  }

  /** Call this for each new window. The first also serves as the sample that says which bytes are rare. */
  begin(window: ByteWindow): void {
    this.records ??= this.createRecords(window.bytes.subarray(0, SAMPLE_BYTES));
    this.records.copy(needleMemory);
    this.hits.fill(-2);
    if (window.isPlain || !window.bytes.includes(ESC_BYTE)) this.hits[this.needles.length] = -1;
  }

  /**
   * The index of a byte inside the first hit from `from` on, or -1. `from` only rises, and `to` stays, until `begin`.
   * An ESC is a hit too, because the text as shown may hold a needle around the escape.
   */
  next(window: ByteWindow, from: number, to: number): number {
    const { hits } = this;
    let first = -1;
    for (let i = 0; i < hits.length; i++) {
      let hit = hits[i]!;
      if (hit !== -1 && hit < from) {
        hits[i] = hit =
          i === hits.length - 1
            ? window.indexOf(ESC_BYTE, from, to)
            : window.indexOfAddress(kernel.findNeedle(window.address + from, window.address + to, i * RECORD_BYTES));
      }
      if (hit >= 0 && (first < 0 || hit < first)) first = hit;
    }
    return first;
  }

  private createRecords(sample: Buffer): Buffer {
    const frequency = new Uint32Array(256);
    for (let i = 0; i < sample.length; i++) frequency[sample[i]!]!++;
    return Buffer.concat(
      this.needles.map(({ bytes, folds }) => {
        const countAt = (i: number): number =>
          frequency[bytes[i]! | folds[i]!]! + (folds[i] ? frequency[bytes[i]! & ~0x20]! : 0);
        const [first, ...others] = [...bytes.keys()].sort((a, b) => countAt(a) - countAt(b)) as [number, ...number[]];
        // Neighbours tend to come together, so a byte further off rules out more.
        const partner = others.slice(0, 2).find((i) => Math.abs(i - first) > 1) ?? others[0] ?? first;
        const second = countAt(first) === 0 && !folds[first] && sample.length === SAMPLE_BYTES ? first : partner;
        const record = Buffer.alloc(RECORD_BYTES, 0xff);
        record.fill(bytes[first]! | folds[first]!, 0, 16).fill(folds[first]!, 16, 32);
        record.fill(bytes[second]! | folds[second]!, 32, 48).fill(folds[second]!, 48, 64);
        [first, second - first, bytes.length].forEach((value, i) => record.writeInt32LE(value, 64 + 4 * i));
        bytes.forEach((byte, i) => {
          record[128 + i] = byte | folds[i]!;
          record[192 + i] = folds[i]!;
        });
        return record;
      }),
    );
  }
}

/** Whether the text holds this character only where the file holds its bytes, ASCII case aside. */
function isUsable(character: string, regex: RegExp, { charset }: Codec): boolean {
  if (character === ESC || /[\r\n\ufffd\p{Surrogate}]/u.test(character)) return false;
  if (character > '\x7f') {
    // The double-byte encodings have more than one sequence for some characters.
    const doubleByte = charset.ambiguousBytes && charset.unit === 1;
    const cased = /\p{Changes_When_Casemapped}|\p{Cased}/u.test(character);
    return !doubleByte && !(regex.ignoreCase && cased) && charset.encode(character) !== undefined;
  }
  // In Unicode mode these two also match the Kelvin sign and the long s.
  return !(regex.ignoreCase && regex.unicode && /[ks]/i.test(character));
}
