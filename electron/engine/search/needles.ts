// Writes the needles and the tables that `kernel/assembly/needles.ts` draws the layout of.

export const RECORD_BYTES = 256;
export const MAX_NEEDLE_BYTES = 64;
export const MAX_NEEDLES = 64;
export const SAMPLE_BYTES = 16 * 1024;
const BUCKETS = 8;
/** If even a needle's rarest byte is this share of the text, false starts cost more than testing a third byte. */
const COMMON = 1 / 200;

export interface Needle {
  bytes: Buffer;
  /** The bits in which the cases of a letter differ; or 0x0f for any digit, which `findAnyNeedle` alone takes. */
  folds: Buffer;
  /** `findAnyNeedle` passes it by after two small letters. One may be the end of an escape. */
  startsWord?: boolean;
}

function recordOf({ bytes, folds, startsWord }: Needle, first: number, second = first, third = first): Buffer {
  const record = Buffer.alloc(RECORD_BYTES, 0xff);
  record.fill(bytes[first]! | folds[first]!, 0, 16).fill(folds[first]!, 16, 32);
  record.fill(bytes[second]! | folds[second]!, 32, 48).fill(folds[second]!, 48, 64);
  record.fill(bytes[third]! | folds[third]!, 96, 112).fill(folds[third]!, 112, 128);
  [first, second - first, bytes.length, startsWord ? 1 : 0, third - first].forEach((value, i) =>
    record.writeInt32LE(value, 64 + 4 * i),
  );
  bytes.forEach((byte, i) => {
    record[128 + i] = byte | folds[i]!;
    record[192 + i] = folds[i]!;
  });
  return record;
}

/** For `findNeedle`, which looks for one at a time by its rarest bytes. */
export function separateNeedles(needles: readonly Needle[], sample: Buffer): Buffer {
  const frequency = new Uint32Array(256);
  for (let i = 0; i < sample.length; i++) frequency[sample[i]!]!++;
  return Buffer.concat(
    needles.map((needle) => {
      const { bytes, folds } = needle;
      const counts = [...bytes].map(
        (byte, i) => frequency[byte | folds[i]!]! + (folds[i] ? frequency[byte & ~folds[i]!]! : 0),
      );
      const [first, ...others] = [...counts.keys()].sort((a, b) => counts[a]! - counts[b]!) as [number, ...number[]];
      // Neighbours tend to come together, so a byte further off rules out more.
      const partner = others.slice(0, 2).find((i) => Math.abs(i - first) > 1) ?? others[0] ?? first;
      const absent = counts[first] === 0 && !folds[first] && sample.length === SAMPLE_BYTES;
      const common = counts[first]! > COMMON * sample.length;
      const third = common ? others.find((i) => i !== partner) : undefined;
      return absent ? recordOf(needle, first) : recordOf(needle, first, partner, third);
    }),
  );
}

/** The needles that share a bit of the tables. A mask has a bit for each value that four bits of a byte may have. */
interface Bucket {
  size: number;
  /** For the low bits of each of three bytes in a row, and then for their high bits. */
  masks: number[];
  /** The needles that the sample would have the kernel compare for it. */
  cost: number;
}

/** The bucket with the three bytes of a needle from `first` on. */
function withNeedle({ size, masks }: Bucket, { bytes, folds }: Needle, first: number, sample: Buffer): Bucket {
  masks = [...masks];
  for (let i = 0; i < 3; i++) {
    const [byte, fold] = [bytes[first + i], folds[first + i] ?? 0];
    masks[i]! |= byte === undefined ? 0xffff : fold === 0x0f ? 0x3ff : 1 << (byte & 15);
    masks[3 + i]! |= byte === undefined ? 0xffff : (1 << ((byte | fold) >> 4)) | (1 << ((byte & ~fold) >> 4));
  }
  const allows = (i: number, byte: number): number => (masks[i]! >> (byte & 15)) & (masks[3 + i]! >> (byte >> 4)) & 1;
  let hits = 0;
  for (let i = 2; i < sample.length; i++)
    hits += allows(0, sample[i - 2]!) && allows(1, sample[i - 1]!) & allows(2, sample[i]!);
  return { size: size + 1, masks, cost: (hits + size / BUCKETS) * (size + 3) };
}

/**
 * For `findAnyNeedle`, which looks for all at once by three bytes in a row of each. A bucket also lets through each
 * mix of its needles' bytes, so a needle takes the bucket and the bytes that add the least work on a sample.
 */
export function joinedNeedles(needles: readonly Needle[], sample: Buffer): Buffer {
  const memory = Buffer.alloc(MAX_NEEDLES * RECORD_BYTES + RECORD_BYTES);
  const buckets = Array<Bucket>(BUCKETS).fill({ size: 0, masks: [0, 0, 0, 0, 0, 0], cost: 0 });
  const few = sample.subarray(0, 2048);
  // The shortest have the least choice, so they go first.
  for (const needle of [...needles].sort((a, b) => a.bytes.length - b.bytes.length)) {
    let best = { added: Infinity, index: 0, first: 0, bucket: buckets[0]! };
    for (const [index, old] of buckets.entries()) {
      if (old.size === MAX_NEEDLES / BUCKETS || old === buckets[index - 1]) continue;
      const last = Math.max(0, needle.bytes.length - 3);
      for (let first = Math.max(0, last - 3); first <= last; first++) {
        const bucket = withNeedle(old, needle, first, few);
        if (bucket.cost - old.cost < best.added) best = { added: bucket.cost - old.cost, index, first, bucket };
      }
    }
    const { index, first, bucket } = best;
    buckets[index] = bucket;
    recordOf(needle, first).copy(memory, (index + (bucket.size - 1) * BUCKETS) * RECORD_BYTES);
  }
  for (const [index, { masks }] of buckets.entries()) {
    for (let i = 0; i < 96; i++) memory[MAX_NEEDLES * RECORD_BYTES + i]! |= ((masks[i >> 4]! >> (i & 15)) & 1) << index;
  }
  return memory;
}
