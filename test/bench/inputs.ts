import { createHash } from 'node:crypto';
import {
  appendFileSync,
  closeSync,
  existsSync,
  ftruncateSync,
  openSync,
  readSync,
  statfsSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { formatSize } from '#shared/quantities';
import { SampleLog, ensureSampleLog } from '#engine/sample/sample-log';
import type { Report } from './report';

const MiB = 2 ** 20;
const SPARSE_BYTES = 100 * 2 ** 30;

export type Bench = Awaited<ReturnType<typeof makeInputs>> & { work: string; report: Report; labelled?: string };

/** The same entries as a logger of JSON would write them. */
function asJson(text: string) {
  const entries = text.matchAll(/^(\S+) (\w+) +\[(\w+)\] (.*) trace=(\w+)\n((?:\D.*\n)*)/gm);
  const line = ([, time, level, service, msg, trace, stack]) =>
    `${JSON.stringify({ time, level, service, msg, trace, stack: stack || undefined })}\n`;
  return [...entries].map(line as never).join('');
}

/** Whole lines with LF, a character for each byte. */
function firstLines(path: string) {
  const bytes = Buffer.alloc(64 * MiB);
  const fd = openSync(path, 'r');
  const text = bytes.toString('latin1', 0, readSync(fd, bytes));
  closeSync(fd);
  if (!text.includes('\n')) throw new Error(`${path} has no whole line.`);
  return text.slice(0, text.lastIndexOf('\n') + 1).replaceAll('\r\n', '\n');
}

/**
 * Writes the files that are not in the folder yet. The lesser ones have a quarter of the size: 1 GB by default.
 * @param given A log whose first lines are repeated to size for the rows that need no particular text.
 */
export async function makeInputs(folder: string, size: number, given?: string) {
  const path = (name) => join(folder, `${name}-${size}.log`);
  const { bavail, bsize } = statfsSync(folder);
  const needed = (existsSync(path('log')) ? 0 : (given ? 6.4 : 4.8) * size) + 1.1 * size + 2048 * MiB;
  if (bavail * bsize < needed) throw new Error(`${folder} needs ${formatSize(needed)} free. Try a smaller --size.`);

  const log = async (name, bytes) => {
    await ensureSampleLog(path(name), bytes);
    return path(name);
  };
  const text = new SampleLog().next(8 * MiB);
  const repeated = (name, piece: Buffer, bytes = size / 4) => {
    if (!existsSync(path(name)))
      for (let done = 0; done < bytes; done += piece.length) appendFileSync(path(name), piece);
    return path(name);
  };
  // Text at every tenth, and holes between.
  const sparse = openSync(path('sparse'), 'w');
  ftruncateSync(sparse, SPARSE_BYTES);
  for (let tenth = 0; tenth < 10; tenth++)
    writeSync(sparse, text.slice(0, MiB), Math.max(0, (SPARSE_BYTES * tenth) / 10 - MiB / 2));
  closeSync(sparse);

  console.error('Writing the logs');
  const own = {
    whole: await log('log', size),
    tenth: await log('tenth', size / 10),
    lf: repeated('lf', Buffer.from(text)),
    crlf: repeated('crlf', Buffer.from(text.replaceAll('\n', '\r\n'))),
  };
  const real = (file: string) => {
    const lines = firstLines(file);
    const name = `given-${createHash('sha256').update(lines).digest('hex').slice(0, 8)}`;
    const piece = (ending: string) => Buffer.from(lines.replaceAll('\n', ending), 'latin1');
    return {
      whole: repeated(name, piece('\n'), size),
      tenth: repeated(`${name}-tenth`, piece('\n'), size / 10),
      lf: repeated(`${name}-lf`, piece('\n')),
      crlf: repeated(`${name}-crlf`, piece('\r\n')),
    };
  };
  return {
    folder,
    size,
    lines: given ? real(given) : own,
    log: own.whole,
    tenth: own.tenth,
    small: await log('small', MiB),
    sparse: path('sparse'),
    lf: own.lf,
    crlf: own.crlf,
    utf16: repeated('utf16', Buffer.from(text, 'utf16le')),
    json: repeated('json', Buffer.from(asJson(text)), size / 16),
    oneLine: repeated('one-line', Buffer.from(text.replaceAll('\n', ' '))),
    emptyLines: repeated('empty-lines', Buffer.alloc(8 * MiB, '\n')),
  };
}
