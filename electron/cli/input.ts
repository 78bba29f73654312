import { createReadStream, existsSync, fstatSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parsePosition } from '#shared/api/position';
import { FathomError } from '#shared/errors';
import { guessesOf, logChoiceOf, type DetectedLog, type SavedFormat } from '#shared/log/format';
import { describeMix } from '#shared/text/format';
import { formatsPath, userFolders } from '#engine/base/folders';
import type { Engine } from '#engine/file/engine';
import { locateLine } from '#engine/file/locate';
import { OpenFile } from '#engine/file/open-file';
import type { Viewed } from '#engine/file/viewed';
import type { ManyOptions } from '#engine/many/part-opener';
import type { ManySpec } from '#engine/many/spec';
import type { TaskRunner } from '#engine/scan/task';
import { SCAN_THREADS, WorkerPool } from '#engine/scan/worker-pool';
import type { Target } from '#engine/open/open-source';
import { PipeReader } from '#engine/source/pipe-reader';
import { ALONE_BYTES, HelpingRunner } from '#engine/worker/helping-runner';
import { checkCombining, choiceOf, type FileFlags } from './options';
import { isTerminal, say, sayOnce, withProgress } from './terminal';

const WORKER = join(__dirname, 'worker.cjs');
const UNPACKER = join(__dirname, 'unpacker.cjs');

type InputOptions = Pick<ManyOptions, 'onePass' | 'atArchive' | 'lastLines'> & {
  /** Nothing is said of those among many files that cannot be had. */
  quiet?: boolean;
};

export function engineWith(runner: TaskRunner, background = false): Engine {
  return { runner, unpacker: { script: UNPACKER, background }, folders: userFolders() };
}

export function createPool(background = false): WorkerPool {
  return new WorkerPool({ script: WORKER, background });
}

/**
 * For a command that will scan a whole file, with this thread's help. For a large one the workers start now, so that
 * they load while it opens.
 */
export function startScanners(names: string[], mayBacktrack = false): TaskRunner {
  const isLarge = sizeOf(names) > ALONE_BYTES;
  // A slow scan would keep this thread from handing the workers their next tasks.
  if (mayBacktrack && isLarge) return startWorkers();
  const pool = new WorkerPool({ script: WORKER, size: Math.max(1, SCAN_THREADS - 1) });
  if (SCAN_THREADS > 1 && isLarge) pool.warmUp();
  return new HelpingRunner(pool, mayBacktrack);
}

/** For a scan that this thread takes no part in. */
export function startWorkers(): TaskRunner {
  const pool = createPool();
  pool.warmUp();
  return pool;
}

/** If it cannot be told, opening the file says why. */
function sizeOf(paths: string[]): number {
  try {
    return paths.reduce((sum, path) => sum + statSync(path).size, 0);
  } catch {
    return 0;
  }
}

export async function standardInput(): Promise<Target> {
  const name = 'standard input';
  const stats = process.platform === 'win32' ? undefined : fstatSync(0);
  if (stats?.isDirectory()) throw new FathomError('invalid', `Cannot open ${name}: it is a folder, not a file.`);
  if (stats?.isFile())
    return { name, stream: createReadStream('', { fd: 0, autoClose: false, highWaterMark: 2 ** 20 }) };
  return { name, stream: stats?.isFIFO() ? await PipeReader.open(0) : process.stdin };
}

export function hasSavedFormats(): boolean {
  return existsSync(formatsPath(userFolders().state));
}

async function savedFormats(): Promise<SavedFormat[]> {
  return hasSavedFormats() ? (await import('./saved-formats')).loadSavedFormats(userFolders().state) : [];
}

/**
 * Opens FILE for a command, or with `--merge` all the FILEs, and closes that afterwards. If a pipe or a compressed file
 * broke off, or one of several could not be had, that is the command's error.
 */
export async function withInput(
  names: string[],
  flags: FileFlags,
  use: (file: Viewed) => Promise<void>,
  { onePass, atArchive, lastLines, quiet, runner = createPool() }: Partial<Engine> & InputOptions = {},
): Promise<void> {
  const engine = engineWith(runner);
  const subject = await subjectOf(names, flags);
  let unpacked: number | undefined;
  const options: ManyOptions = {
    choice: choiceOf(flags),
    logChoice: logChoiceOf(flags.logFormat, flags.timeFormat),
    ...{ savedFormats, useCache: flags.cache, patient: true, onePass, atArchive, lastLines },
    beforeUnpacking: async () => (await import('./interrupts')).cleanUpOnInterrupt(),
    onUnpacking: (progress) => (unpacked = progress),
    waitForMissing: flags.follow,
    onWait: say,
    // A spool's only notice is its failure, which is reported at the end.
    onNotice:
      'sources' in subject
        ? quiet
          ? undefined
          : sayOnce
        : (message) => void opening.then(({ spool }) => spool?.failure ?? say(message)),
  };
  const opening: Promise<Viewed> =
    'sources' in subject
      ? (await import('./many')).openMany(engine, subject, options)
      : OpenFile.open(engine, subject, options);
  const file = await withProgress('Reading', () => unpacked, opening);
  try {
    if (flags.follow) file.watch();
    reportEncoding(file);
    if ((flags.logFormat ?? flags.timeFormat) !== undefined) await logFormatOf(file);
    await use(file);
    if (file.failure) throw file.failure;
  } finally {
    await file.close();
  }
}

async function subjectOf(names: string[], flags: FileFlags): Promise<Target | ManySpec> {
  checkCombining(names, flags);
  if (names.length > 1 && !flags.merge) throw new FathomError('invalid', 'Several FILEs need --merge.');
  const targets: Target[] = [];
  for (const name of names)
    targets.push({ ...(name === '-' ? await standardInput() : { name, path: name }), members: flags.member });
  return flags.merge || flags.rotated || flags.newest ? (await import('./many')).combine(targets, flags) : targets[0]!;
}

/** Says what is in doubt about the encoding, now and whenever more comes to light. */
function reportEncoding(file: Viewed): void {
  const { name } = file;
  const report = (): void => {
    const { evidence, encoding, mixedWith } = file.text.format;
    if (mixedWith) {
      const flags = `--encoding ${mixedWith.encoding}${mixedWith.odd ? ` --header-size ${(file.choice.headerSize ?? 0) + 1}` : ''}`;
      sayOnce(`${describeMix(name, encoding, mixedWith.encoding)} ${flags} reads that part.`);
    } else if (evidence === 'guess' && isTerminal(2))
      sayOnce(`Reading ${name} as ${encoding}, which is a guess; --encoding sets another.`);
  };
  report();
  file.changed.subscribe(report);
}

/** The log's format. What the user asked for and cannot be had is an error here, where the window would go on without it. */
export async function logFormatOf(file: Viewed): Promise<DetectedLog> {
  const format = await file.withText(() => file.log.format());
  if (format.problem) throw new FathomError('invalid', format.problem);
  if (isTerminal(2)) for (const { sentence } of guessesOf(format)) sayOnce(sentence);
  return format;
}

/** Waits for the end of a pipe or a compressed file. */
export function whenLoaded(file: Viewed): Promise<void> {
  return withProgress('Reading', () => file.progress, file.loaded());
}

/** The start of the line that a POS names. */
export async function lineAt(file: Viewed, at: string | undefined, follow = false): Promise<number> {
  if (at === undefined) return 0;
  const position = parsePosition(at);
  // A followed pipe has no end to wait for, so a share of it is a share of what has come.
  const endless = follow && file.progress === undefined && position.kind !== 'line';
  await withProgress('Reading', () => file.progress, file.loaded(endless ? { kind: 'byte', byteOffset: 0 } : position));
  return file.withText(async (text) => {
    if (position.kind === 'line') await file.useCachedIndex();
    if (position.kind !== 'time')
      return withProgress('Indexing', () => text.lines.tally.progress, locateLine(file.log, position));
    let progress: number | undefined;
    await logFormatOf(file);
    return withProgress(
      'Searching',
      () => progress,
      locateLine(file.log, position, { onProgress: (share) => (progress = share) }),
    );
  });
}

/** The number of the line that holds `offset`. */
export async function lineNumberAt(file: Viewed, offset: number): Promise<number> {
  const { lines } = file.text;
  if (offset >= lines.exactBefore) await file.useCachedIndex();
  return withProgress('Indexing', () => lines.tally.progress, lines.numberAt(offset));
}
