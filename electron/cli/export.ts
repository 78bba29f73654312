import { fstatSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import type { Order } from '#shared/api/requests';
import { FathomError, isCancelled } from '#shared/errors';
import { parseSize } from '#shared/quantities';
import type { Range } from '#shared/range';
import { EVERY_LINE } from '#shared/api/query';
import { Export, type Job } from '#engine/export/export';
import { exportToFiles, identitiesOf, type Destination } from '#engine/export/file-sink';
import { withTableHeader } from '#engine/export/selection';
import type { Viewed } from '#engine/file/viewed';
import { identityOf } from '#engine/source/identity';
import { lineAt, whenLoaded, withInput } from './input';
import type { FileFlags } from './options';
import { entryTestOf, explainNothing, selectorFor } from './selects';
import { reportingProgress, say } from './terminal';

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
  sort?: string;
  reverse?: boolean;
  unique?: boolean;
  notIn?: string;
  split?: number;
  force?: boolean;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

export function exportFile(names: string[], flags: ExportFlags): Promise<void> {
  if (flags.out === '-')
    throw new FathomError('invalid', '--out takes a file; fathom print writes to standard output.');
  const { sort, notIn, reverse, unique, bytes } = flags;
  if ((reverse || unique) && sort === undefined)
    throw new FathomError('invalid', `--${reverse ? 'reverse' : 'unique'} needs --sort.`);
  if (bytes !== undefined && (sort ?? notIn) !== undefined)
    throw new FathomError('invalid', '--bytes cannot be combined with --sort or --not-in.');
  if (notIn === '-' && names.includes('-')) throw new FathomError('invalid', 'Standard input can be read only once.');
  // A conversion makes only short-lived strings, for which V8 would go on enlarging its nursery as the export runs.
  setFlagsFromString('--semi-space-growth-factor=1');
  return withInput(names, flags, async (file) => {
    await whenLoaded(file);
    if (notIn === undefined) return exportFrom(file, names, flags);
    const { cache, encoding, lineEnding, recordSize, headerSize } = flags;
    const compare = async (other: Viewed): Promise<void> => {
      await whenLoaded(other);
      // Lines in the part that is lost would seem to be lacking.
      if (other.failure) throw other.failure;
      await exportFrom(file, [...names, notIn], flags, other);
    };
    await withInput([notIn], { cache, encoding, lineEnding, recordSize, headerSize }, compare, {
      runner: file.text.runner,
    });
  });
}

async function exportFrom(file: Viewed, names: string[], flags: ExportFlags, other?: Viewed): Promise<void> {
  const protectedFiles = await identitiesOf([
    ...file.files,
    ...names.map((path) => (path === '-' ? { identity: identityOf(fstatSync(0, { bigint: true })) } : { path })),
  ]);
  const destination = { path: flags.out, force: flags.force ?? false, splitBytes: flags.split, protectedFiles };
  const attempt = async (): Promise<void> => {
    const job = await jobOf(file, flags, other);
    await write(job, destination);
    if (job.bytes === 0) await explainNothing(file, flags);
  };
  await file.withText(() => (other ? other.withText(attempt) : attempt()));
  if (file.failure) say(`${flags.out} was written from the text that could be read.`);
}

function orderOf({ sort, reverse, unique }: ExportFlags): Order | undefined {
  if (sort === undefined) return undefined;
  return { by: sort === 'line' || sort === 'time' ? sort : { name: sort }, reverse, unique };
}

async function jobOf(file: Viewed, flags: ExportFlags, other?: Viewed): Promise<Job> {
  const { toEncoding, toLineEnding, replacements, stripControls, stripAnsi, unwrap } = flags;
  const conversion = { encoding: toEncoding, lineEnding: toLineEnding, replacements, stripControls, stripAnsi, unwrap };
  const [range, order, marksLines] = [await rangeOf(file, flags), orderOf(flags), flags.split !== undefined];
  const entry = entryTestOf(flags);
  if (entry && flags.bytes !== undefined) {
    throw new FathomError('invalid', '--bytes cannot be combined with --level, --where, --since or --until.');
  }
  const query = await selectorFor(file, { ...EVERY_LINE, entry });
  if (order ?? other) {
    const { ReorderedExport } = await import('./reordered-export');
    return new ReorderedExport(file, { range, query, order, other, conversion, marksLines });
  }
  const selection = await withTableHeader(file.log, { range, filter: entry && { query, context: 0 } });
  return new Export(file.text, { ...selection, conversion, rawBytes: flags.bytes !== undefined, marksLines });
}

async function write(job: Job, destination: Destination): Promise<void> {
  const interrupt = new AbortController();
  const abort = (): void => interrupt.abort();
  for (const signal of SIGNALS) process.once(signal, abort);
  try {
    const { signal } = interrupt;
    await reportingProgress('Exporting', (onProgress) => exportToFiles(job, destination, { signal, onProgress }));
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
