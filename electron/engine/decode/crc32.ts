let chosen: typeof ownCrc32 | undefined;
let table: Int32Array | undefined;

export function crc32(bytes: Uint8Array, before = 0): number {
  // Loaded here, since most runs never need it.
  chosen ??= (require('node:zlib') as { crc32?: typeof ownCrc32 }).crc32 ?? ownCrc32;
  return bytes.length > 0 ? chosen(bytes, before) : before;
}

/** Eight tables: what a byte adds to the sum when from none to seven bytes follow it. */
function makeTables(): Int32Array {
  const steps = new Int32Array(8 * 256);
  for (let i = 0; i < steps.length; i++) {
    let crc = i < 256 ? i : steps[i - 256]!;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
    steps[i] = crc;
  }
  return steps;
}

/** For the runtimes before Node 20.15, whose zlib does not offer its own. */
export function ownCrc32(bytes: Uint8Array, before: number): number {
  const steps = (table ??= makeTables());
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const ofWord = (word: number, base: number): number =>
    steps[base + 768 + (word & 0xff)]! ^
    steps[base + 512 + ((word >>> 8) & 0xff)]! ^
    steps[base + 256 + ((word >>> 16) & 0xff)]! ^
    steps[base + (word >>> 24)]!;
  let [crc, i] = [~before, 0];
  for (; i + 8 <= bytes.length; i += 8)
    crc = ofWord(crc ^ words.getInt32(i, true), 1024) ^ ofWord(words.getInt32(i + 4, true), 0);
  for (; i < bytes.length; i++) crc = steps[(crc ^ bytes[i]!) & 0xff]! ^ (crc >>> 8);
  return ~crc >>> 0;
}
