import { statSync } from 'node:fs';
import { join } from 'node:path';
import { parsePosition } from '#shared/api/position';
import { describeMix } from '#shared/text/format';
import { userFolders } from '#engine/base/folders';
import type { Engine } from '#engine/file/engine';
import { locateLine } from '#engine/file/locate';
import { OpenFile } from '#engine/file/open-file';
import type { TaskRunner } from '#engine/scan/task';
import { SCAN_THREADS, WorkerPool } from '#engine/scan/worker-pool';
import type { Target } from '#engine/source/open-source';
import { HelpingRunner } from '#engine/worker/helping-runner';
import { choiceOf, type FileFlags } from './options';
import { say, withProgress } from './terminal';

const WORKER = join(__dirname, 'worker.cjs');

export function createPool(background = false): WorkerPool {
  return new WorkerPool({ script: WORKER, background });
}

/**
 * For a command that will scan a whole file. The workers start now, so that they load while the file opens.
 * @param keepFree This thread has other work: to print, or to stop a regex that takes for ever.
 */
export function startScanners(name: string, keepFree: boolean): TaskRunner {
  const helps = !keepFree && SCAN_THREADS > 1;
  const pool = new WorkerPool({ script: WORKER, size: SCAN_THREADS - (helps ? 1 : 0) });
  if (keepFree || isLarge(name)) pool.warmUp();
  return helps ? new HelpingRunner(pool) : pool;
}

/** If it cannot be told, opening the file says why. */
function isLarge(path: string): boolean {
  try {
    return statSync(path).size > 2 ** 20;
  } catch {
    return false;
  }
}

export function standardInput(): Target {
  return { name: 'standard input', stream: process.stdin };
}

/** Opens FILE for a command, and closes it afterwards. If a pipe or gzip broke off, that is the command's error. */
export async function withInput(
  name: string,
  flags: FileFlags,
  use: (file: OpenFile) => Promise<void>,
  engine: Partial<Engine> = {},
): Promise<void> {
  const target = name === '-' ? standardInput() : { name, path: name };
  const file = await OpenFile.open({ runner: createPool(), folders: userFolders(), ...engine }, target, {
    choice: choiceOf(flags),
    useCache: flags.cache,
    waitForMissing: flags.follow,
    onWait: say,
    onNotice: (message) => file.spool?.failure ?? say(message),
  });
  try {
    if (flags.follow) file.watch();
    reportEncoding(file);
    await use(file);
    if (file.spool?.failure) throw file.spool.failure;
  } finally {
    await file.close();
  }
}

/** Says what is in doubt about the encoding, now and whenever more comes to light. */
function reportEncoding(file: OpenFile): void {
  const { name } = file.target;
  const said = new Set<string>();
  const sayOnce = (message: string): void => {
    if (!said.has(message)) say(message);
    said.add(message);
  };
  const report = (): void => {
    const { evidence, encoding, mixedWith } = file.text.format;
    if (mixedWith) {
      const flags = `--encoding ${mixedWith.encoding}${mixedWith.odd ? ` --header-size ${(file.choice.headerSize ?? 0) + 1}` : ''}`;
      sayOnce(`${describeMix(name, encoding, mixedWith.encoding)} ${flags} reads that part.`);
    } else if (evidence === 'guess' && process.stderr.isTTY)
      sayOnce(`Reading ${name} as ${encoding}, which is a guess; --encoding sets another.`);
  };
  report();
  file.changed.subscribe(report);
}

/** Waits for the end of a pipe or gzip. */
export function whenLoaded(file: OpenFile): Promise<void> {
  return withProgress('Reading', () => file.spool?.progress, file.loaded());
}

/** The start of the line that a POS names. */
export async function lineAt(file: OpenFile, at: string | undefined, follow = false): Promise<number> {
  if (at === undefined) return 0;
  const position = parsePosition(at);
  // A followed pipe has no end to wait for, so a share of it is a share of what has come.
  const endless = follow && file.spool?.progress === undefined && position.kind !== 'line';
  await withProgress(
    'Reading',
    () => file.spool?.progress,
    file.loaded(endless ? { kind: 'byte', byteOffset: 0 } : position),
  );
  return file.withText(async (text) => {
    if (position.kind === 'line') await file.useCachedIndex();
    return withProgress('Indexing', () => text.lines.scan.progress, locateLine(text, position));
  });
}

/** The number of the line that holds `offset`. */
export async function lineNumberAt(file: OpenFile, offset: number): Promise<number> {
  const { lines } = file.text;
  if (offset >= lines.exactBefore) await file.useCachedIndex();
  return withProgress('Indexing', () => lines.scan.progress, lines.numberAt(offset));
}
