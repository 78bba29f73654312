import { spawnSync } from 'node:child_process';
import { numbered } from './files';

/** What a real tool writes for some input. */
export function through(command: string, input: string | Buffer) {
  const { stdout, status } = spawnSync('sh', ['-c', command], { input, maxBuffer: 2 ** 30 });
  if (status === 127) throw new Error(`${command}: the program is not installed.`);
  return { bytes: stdout, status };
}

export const packedBy = (command: string, input: string | Buffer) => through(command, input).bytes;

/** Lines that pack about as well as a log's. */
export const varied = (count: number, first = 1) =>
  numbered(
    count,
    (n) => `line ${n} request ${((n * 2654435761) % 2 ** 32).toString(16)} took ${(n * n) % 997} ms`,
    first,
  );

/** For how many characters `given` is the start of `text`. */
export function commonLength(given: string, text: string) {
  let [same, differs] = [0, given.length + 1];
  while (differs - same > 1) {
    const middle = (same + differs) >>> 1;
    if (given.slice(same, middle) === text.slice(same, middle)) same = middle;
    else differs = middle;
  }
  return same;
}

export function flipped(bytes: Buffer, at: number, bits = 0x55) {
  const copy = Buffer.from(bytes);
  copy[(at + bytes.length) % bytes.length] ^= bits;
  return copy;
}
