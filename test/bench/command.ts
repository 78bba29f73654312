import { rmSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { OpenFile } from '#engine/file/open-file';
import { WorkerPool } from '#engine/scan/worker-pool';
import { findProgram } from '../../build/system-packages';
import { BIN, ROOT } from '../support/files';
import type { Bench } from './inputs';
import { INTO_PIPE, fathom, run, shell, usage } from './processes';
import { inTurns } from './report';

const ROUNDS = 7;

/** The least that a Node program can do to see every byte: one thread for each core, each reading its share. */
const RAW_READ = `
  const { Worker } = require('worker_threads');
  const [path, threads] = [process.argv[1], ${availableParallelism()}];
  const read = (path, part, parts) => {
    const fs = require('fs'), fd = fs.openSync(path), block = Buffer.alloc(2 ** 18 + 2048).subarray(2048);
    for (let at = part * block.length; fs.readSync(fd, block, 0, block.length, at) > 0; at += parts * block.length);
  };
  for (let i = 1; i < threads; i++) new Worker('(' + read + ')(...' + JSON.stringify([path, i, threads]) + ')', { eval: true });
  read(path, 0, threads);`;

async function indexKilobytes(work: string, path: string) {
  const runner = new WorkerPool({ script: join(ROOT, 'dist/worker.cjs') });
  const file = await OpenFile.open(
    { runner, folders: { state: work, cache: work } },
    { name: path, path },
    { choice: {}, useCache: false },
  );
  await file.text.lines.lineCount();
  const bytes = file.text.lines.scan.counts.byteLength;
  await file.close();
  runner.close();
  return bytes / 1024;
}

export async function benchCommand({ work, report, log, lf, crlf, utf16, emptyLines }: Bench) {
  const info = (path, ...flags) => fathom(work, 'info', '--no-cache', '--json', path, ...flags);
  if (JSON.parse(info(log).stdout).lines !== parseInt(run(work, 'wc', ['-l', log]).stdout))
    throw new Error('The line counts differ.');
  const kept = () => {
    rmSync(join(work, 'home'), { recursive: true, force: true });
    return fathom(work, 'info', log).ms;
  };
  const [own, wc, raw, keeping] = await inTurns(2 * ROUNDS, [
    () => info(log).ms,
    () => run(work, 'wc', ['-l', log]).ms,
    () => run(work, process.execPath, ['-e', RAW_READ, log]).ms,
    kept,
  ]);
  report.add('`fathom info --no-cache`', own, '`wc -l`', wc, 'ms', 0.5);
  report.add('`fathom info --no-cache`', own, 'raw parallel read in Node', raw, 'ms');
  report.add('`fathom info`, keeping its index', keeping, '`wc -l`', wc, 'ms', 0.5);

  const gigabytes = (path) => statSync(path).size / 2 ** 30;
  const perGigabyte =
    (path, ...flags) =>
    () =>
      info(path, ...flags).ms / gigabytes(path);
  const [plain, wide, paired] = await inTurns(ROUNDS, [
    perGigabyte(lf),
    perGigabyte(utf16),
    perGigabyte(crlf, '--line-ending', 'crlf'),
  ]);
  report.add('Index UTF-16', wide, 'LF', plain, 'ms/GB', 1.5);
  report.add('Index CRLF only', paired, 'LF', plain, 'ms/GB', 1.5);
  report.add(
    'Index size, all lines empty',
    (await indexKilobytes(work, emptyLines)) / gigabytes(emptyLines),
    'limit',
    64,
    'KB/GB',
    1,
  );

  fathom(work, 'info', log);
  report.add(
    'Read to reopen an indexed file',
    usage(work, '"$@"', 'info', log).bytesRead / 2 ** 20,
    '1% of it',
    gigabytes(log) * 10.24,
    'MB',
    1,
  );
}

export async function benchEntries({ work, report, log, json }: Bench) {
  const count =
    (...args) =>
    () =>
      fathom(work, 'search', '-c', '--no-cache', ...args, log).ms;
  const piped =
    (...words) =>
    () =>
      shell(work, INTO_PIPE, ...words).ms;
  const print = (...args) => piped(process.execPath, BIN, 'print', ...args);
  const trace = /trace=(\w+)/.exec(fathom(work, 'print', log, '--at', '50%', '--lines', '9').stdout)![1];

  const [literal, counted, printed, entry, value, field] = await inTurns(2 * ROUNDS, [
    count('OutOfMemoryError'),
    count('--entries', '--level', 'warning', ''),
    print(log, '--level', 'warning'),
    count('--entries', 'OutOfMemoryError'),
    count(trace),
    count('--entries', '--where', `trace=${trace}`, ''),
  ]);
  report.add('`--level warning`, counted', counted, 'rare literal', literal, 'ms', 4);
  report.add('`--level warning`, printed into a pipe', printed, 'rare literal', literal, 'ms', 4);
  report.add('Entries that hold a rare literal', entry, 'its lines', literal, 'ms', 1.5);
  report.add('Entries whose field has a rare value', field, 'its lines', value, 'ms', 1.5);

  if (!findProgram('jq')) return report.skip('`print --pretty`', 'jq is not installed');
  const [own, jq] = await inTurns(3, [
    print(json, '--pretty'),
    piped('jq', '-r', '"\\(.time) \\(.level) \\(.msg)"', json),
  ]);
  report.add('`print --pretty`', own, '`jq -r`, three fields', jq, 'ms', 1);
}

export async function benchExport({ work, report, lf, log }: Bench) {
  const out = join(work, 'export.out');
  const afresh = (measure) => () => {
    rmSync(out, { force: true });
    return measure();
  };
  const [own, dd] = await inTurns(ROUNDS, [
    afresh(() => fathom(work, 'export', lf, '--out', out).ms),
    afresh(() => run(work, 'dd', [`if=${lf}`, `of=${out}`, 'bs=1M']).ms),
  ]);
  report.add('Plain export', own, '`dd bs=1M`', dd, 'ms', 1.5);

  const conversions = [
    '--to-encoding',
    'windows-1252',
    '--to-line-ending',
    'crlf',
    '--replace',
    'INFO',
    'note',
    '--strip-ansi',
  ];
  for (const [name, flags] of [
    ['plain', []],
    ['converted', conversions],
  ] as const) {
    const [whole, tenth] = ['100%', '10%'].map((to) =>
      afresh(() => usage(work, '"$@"', 'export', log, '--out', out, '--to', to, ...flags).megabytes)(),
    );
    report.add(`Memory of a ${name} export`, whole, 'a tenth of it', tenth, 'MB', 1.15);
  }
  rmSync(out);
}
