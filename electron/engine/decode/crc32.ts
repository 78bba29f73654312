let chosen: typeof slowCrc32 | undefined;
let table: Int32Array | undefined;

export function crc32(bytes: Uint8Array, before = 0): number {
  // Loaded here, since most runs never need it.
  chosen ??= (require('node:zlib') as { crc32?: typeof slowCrc32 }).crc32 ?? slowCrc32;
  return bytes.length > 0 ? chosen(bytes, before) : before;
}

/** For the runtimes before Node 20.15, whose zlib does not offer its own. */
function slowCrc32(bytes: Uint8Array, before: number): number {
  const steps = (table ??= Int32Array.from({ length: 256 }, (_, crc) => {
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
    return crc;
  }));
  let crc = ~before;
  for (let i = 0; i < bytes.length; i++) crc = steps[(crc ^ bytes[i]!) & 0xff]! ^ (crc >>> 8);
  return ~crc >>> 0;
}
