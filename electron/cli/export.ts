import { fstatSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { FathomError, isCancelled } from '#shared/errors';
import { parseSize } from '#shared/quantities';
import type { Range } from '#shared/range';
import { EVERY_LINE } from '#shared/api/query';
import { Export } from '#engine/export/export';
import { exportToFiles, identitiesOf, type Destination } from '#engine/export/file-sink';
import { withTableHeader } from '#engine/export/selection';
import type { Viewed } from '#engine/file/viewed';
import { identityOf } from '#engine/source/identity';
import { lineAt, whenLoaded, withInput } from './input';
import type { FileFlags } from './options';
import { entryTestOf, explainNothing, selectorFor } from './selects';
import { say, withProgress } from './terminal';

export interface ExportFlags extends FileFlags {
  out: string;
  from?: string;
  to?: string;
  bytes?: string;
  toEncoding?: string;
  toLineEnding?: string;
  replacements: [string, string][];
  stripControls?: boolean;
  stripAnsi?: boolean;
  unwrap?: number;
  split?: number;
  force?: boolean;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

export function exportFile(names: string[], flags: ExportFlags): Promise<void> {
  if (flags.out === '-')
    throw new FathomError('invalid', '--out takes a file; fathom print writes to standard output.');
  // A conversion makes only short-lived strings, for which V8 would go on enlarging its nursery as the export runs.
  setFlagsFromString('--semi-space-growth-factor=1');
  return withInput(names, flags, async (file) => {
    await whenLoaded(file);
    const protectedFiles = await identitiesOf([
      ...file.files,
      ...names.map((path) => (path === '-' ? { identity: identityOf(fstatSync(0, { bigint: true })) } : { path })),
    ]);
    const destination = { path: flags.out, force: flags.force ?? false, splitBytes: flags.split, protectedFiles };
    await file.withText(async () => {
      const job = await jobOf(file, flags);
      await write(job, destination);
      if (job.bytes === 0) await explainNothing(file, flags);
    });
    if (file.failure) say(`${flags.out} was written from the text that could be read.`);
  });
}

async function jobOf(file: Viewed, flags: ExportFlags): Promise<Export> {
  const { toEncoding, toLineEnding, replacements, stripControls, stripAnsi, unwrap } = flags;
  const range = await rangeOf(file, flags);
  const entry = entryTestOf(flags);
  if (entry && flags.bytes !== undefined) {
    throw new FathomError('invalid', '--bytes cannot be combined with --level, --where, --since or --until.');
  }
  const filter = entry && { query: await selectorFor(file, { ...EVERY_LINE, entry }), context: 0 };
  return new Export(file.text, {
    ...(await withTableHeader(file.log, { range, filter })),
    conversion: { encoding: toEncoding, lineEnding: toLineEnding, replacements, stripControls, stripAnsi, unwrap },
    rawBytes: flags.bytes !== undefined,
    marksLines: flags.split !== undefined,
  });
}

async function write(job: Export, destination: Destination): Promise<void> {
  const interrupt = new AbortController();
  const abort = (): void => interrupt.abort();
  for (const signal of SIGNALS) process.once(signal, abort);
  let progress = 0;
  try {
    const control = { signal: interrupt.signal, onProgress: (share: number) => (progress = share) };
    await withProgress('Exporting', () => progress, exportToFiles(job, destination, control));
  } catch (error) {
    throw isCancelled(error) ? new FathomError('cancelled', 'The export was cancelled; nothing was written.') : error;
  } finally {
    for (const signal of SIGNALS) process.off(signal, abort);
  }
  if (job.warning) say(job.warning);
}

async function rangeOf(file: Viewed, { from, to, bytes }: ExportFlags): Promise<Range> {
  const { size, lines, format } = file.text;
  if (bytes !== undefined) {
    const parts = bytes.split(':');
    if (from !== undefined || to !== undefined)
      throw new FathomError('invalid', '--bytes cannot be combined with --from or --to.');
    if (parts.length !== 2) throw new FathomError('invalid', `"${bytes}" is not OFFSET:LENGTH, such as 4096:1M.`);
    const [start, length] = parts.map(parseSize) as [number, number];
    if (start > size)
      throw new FathomError('invalid', `Byte ${start} is past the end of the file, which has ${size} bytes.`);
    return { start, end: Math.min(size, start + length) };
  }
  const first = await lineAt(file, from);
  const last = to === undefined ? undefined : await lineAt(file, to);
  if (last !== undefined && last < first) throw new FathomError('invalid', `--to ${to} comes before --from ${from}.`);
  // The first line takes the BOM with it, but not a header.
  const start = first === format.dataStart && file.choice.headerSize === undefined ? 0 : first;
  return { start, end: last === undefined ? size : await lines.step(last, 1) };
}
