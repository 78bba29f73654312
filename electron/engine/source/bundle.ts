// A bundle is several sources behind one reader. Each has a stretch of addresses that is longer than any file.

const STRIDE = 2 ** 43;

export const addressIn = (part: number, byteOffset: number): number => part * STRIDE + byteOffset;

export const placeAt = (address: number): [part: number, byteOffset: number] => [
  Math.floor(address / STRIDE),
  address % STRIDE,
];
