import * as layout from './layout';
import { KERNEL_BASE64 } from './binary.generated';

/** What `assembly/kernel.ts` exports. */
interface KernelExports {
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
  countUnits(at: number, end: number, unit: number, value: number): number;
  countPairs(at: number, end: number, unit: number, before: number, last: number): number;
  isAllZero(at: number, end: number): number;
  countIfPlain(at: number, end: number, byte: number): number;
  isPlainWithoutEscape(at: number, end: number): number;
  findByte(at: number, end: number, byte: number): number;
  findForeign(at: number, end: number): number;
  findLastByte(start: number, end: number, byte: number): number;
  findHeader(at: number, count: number): number;
  hashSkeleton(at: number, end: number): number;
  passPieces(at: number, end: number, count: number): number;
  nextHit(from: number, end: number): number;
  listLines(start: number, end: number): number;
  listHits(start: number, end: number): number;
  findMark(index: number, count: number, mark: number): number;
  markHits(count: number): void;
  keepLines(count: number, matching: boolean): number;
  markMatches(count: number, first: number, least: number, dropsCr: boolean): void;
  stepThrough(at: number, end: number, state: number, cache: number): number;
  placeLines(
    selected: number,
    selectedShift: number,
    all: number,
    shift: number,
    firstNumber: number,
    before: number,
    after: number,
    countsEntries: boolean,
  ): number;
  gatherLines(count: number, shift: number, asLines: boolean, dropsCr: boolean, written: number): number;
  copyWithoutCr(from: number, end: number, out: number): number;
  labelLines(
    count: number,
    text: number,
    shift: number,
    baseLine: number,
    baseOffset: number,
    separates: boolean,
    lastEnd: number,
  ): number;
}

/** Node's typings leave WebAssembly to the DOM library, which this layer does without. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: KernelExports };
};

const PAGE_BYTES = 64 * 1024;

/** Each thread has one. Its memory never grows after this, so views of it stay valid. */
export const kernel = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(KERNEL_BASE64, 'base64'))).exports;
kernel.memory.grow(Math.ceil(layout.MEMORY_BYTES / PAGE_BYTES));

const { buffer } = kernel.memory;
export const memory = Buffer.from(buffer);
export const headerMemory = memory.subarray(layout.HEADERS, layout.SEARCHES);
export const searchMemory = new Int32Array(buffer, layout.SEARCHES, (layout.REGISTERS - layout.SEARCHES) / 4);
export const registers = new Int32Array(buffer, layout.REGISTERS, 3);
export const lineMemory = new Int32Array(buffer, layout.LINES, (layout.KEPT_LINES - layout.LINES) / 4);
export const recordMemory = new Int32Array(buffer, layout.RECORDS, (layout.MEMORY_BYTES - layout.RECORDS) / 4);
export const tableMemory = new Int32Array(buffer, layout.TABLES, layout.TABLES_BYTES / 4);
/** Workers read the file straight into this. */
export const textMemory = memory.subarray(layout.TEXT, layout.TEXT + layout.TEXT_BYTES);

export function isInKernel(bytes: Buffer): boolean {
  return bytes.buffer === kernel.memory.buffer;
}

/** The address of `bytes[0]` for a call that looks at `from` to `to`. Bytes that lie elsewhere are copied in first. */
export function addressOf(bytes: Buffer, from: number, to: number): number {
  if (isInKernel(bytes)) return bytes.byteOffset;
  bytes.copy(textMemory, 0, from, to);
  return layout.TEXT - from;
}
