import { appendFileSync, existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { SampleLog } from '#engine/sample/sample-log';
import { findProgram } from '../../build/system-packages';
import { seededRandom } from '../support/random';
import type { Bench } from './inputs';
import { timeToRead } from './peers';
import { FATHOM, INTO_PIPE, fathom, shell, usage } from './processes';
import { withWindow } from './remote-window';
import { inTurns, quantile } from './report';
import { FRAME_MS, indexed, jumps } from './window';

const MiB = 2 ** 20;
const LOGS = 10;

/** One log, and its entries dealt at random into ten. */
function dealt(folder: string, size: number) {
  const one = join(folder, `dealt-${size}.log`);
  const ten = Array.from({ length: LOGS }, (_, i) => join(folder, `dealt-${size}-${i}.log`));
  if (existsSync(one)) return { one, ten };
  for (const path of [`${one}.part`, ...ten]) rmSync(path, { force: true });
  const [log, random] = [new SampleLog(), seededRandom(1)];
  for (let done = 0; done < size; done += 4 * MiB) {
    const text = log.next(4 * MiB);
    const hands = ten.map(() => [] as string[]);
    for (const entry of text.split(/^(?=\d{4}-)/m)) hands[random.between(0, LOGS - 1)].push(entry);
    hands.forEach((hand, i) => appendFileSync(ten[i], hand.join('')));
    appendFileSync(`${one}.part`, text);
  }
  renameSync(`${one}.part`, one);
  return { one, ten };
}

export async function benchMany({ work, report, folder, size }: Bench) {
  const [large, tenth, small] = [size, size / 10, size / 100].map((bytes) => dealt(folder, Math.round(bytes)));
  const merge = ({ ten }) => ['--merge', ...ten];

  const launch = (args: string[]) => () => withWindow(work, args, (_, ms) => ms);
  const firstText = await inTurns(
    9,
    [large, small].flatMap((logs) => [launch(merge(logs)), launch([logs.one])]),
  );
  report.add('Merge of ten: launch to first text', firstText[0], 'one file', firstText[1], 'ms', 1.5);
  report.add('The same at a hundredth of the size', firstText[2], 'one file', firstText[3], 'ms', 1.5);
  if (!findProgram('lnav')) report.skip('Merge of ten: launch to first text', 'lnav is not installed');
  else {
    const { ms, name } = await timeToRead(work, 'lnav', `lnav ${large.ten.map((path) => `'${path}'`).join(' ')}`, size);
    report.add('Merge of ten: launch to first text', firstText[0], name, ms, 'ms');
  }

  const p95 = (args: string[]) =>
    withWindow(work, args, async (window) => {
      await indexed(window);
      const times = [];
      // Each to a new place, since a merge keeps what it has worked out.
      for (let i = 0; i < 100; i++) {
        await window.typeInto('g', `${(1 + ((i * 37.13) % 98)).toFixed(2)}%`);
        times.push(await window.timeKey('Enter'));
      }
      return [quantile(times, 0.95), quantile(await jumps(window, 100), 0.95)];
    });
  const [[fresh, again], [inOne]] = [await p95(merge(large)), await p95([large.one])];
  report.add('Merge: jump to a tenth, p95', again, '3 frames', 3 * FRAME_MS, 'ms', 1);
  report.add('Merge: go to a new place, p95', fresh, '3 frames', 3 * FRAME_MS, 'ms', 1);
  report.add('Merge: go to a new place, p95', fresh, 'one file', inOne, 'ms');

  for (const args of [['-c', 'refused'], ['OutOfMemoryError'], ['refused']]) {
    const lines = new Set<string>();
    const search = (files: string[]) => () => {
      const { ms, stdout } = shell(
        work,
        `"$@" | ${args[0] === '-c' ? 'cat' : 'wc -l'}`,
        ...FATHOM,
        'search',
        ...args,
        ...files,
      );
      lines.add(stdout);
      return ms;
    };
    const [own, one] = await inTurns(args[0] === 'refused' ? 1 : 5, [search(merge(large)), search([large.one])]);
    if (lines.size !== 1) throw new Error('The merge and the one file have other matches.');
    report.add(`Merge: \`search ${args.join(' ')}\`, ${Number([...lines][0])} lines`, own, 'one file', one, 'ms', 1.2);
  }

  const [print, sort] = await inTurns(1, [
    () => shell(work, INTO_PIPE, ...FATHOM, 'print', ...merge(large)).ms,
    () => shell(work, INTO_PIPE, 'env', 'LC_ALL=C', 'sort', '-m', ...large.ten).ms,
  ]);
  report.add('`print --merge`', print, '`sort -m`', sort, 'ms', 3);
  const [head, ofOne] = await inTurns(
    9,
    [merge(large), [large.one]].map((files) => () => fathom(work, 'print', '--lines', '50', ...files).ms),
  );
  report.add('`print --merge --lines 50`', head, 'one file', ofOne, 'ms');

  for (const args of [['print'], ['search', '-c', 'refused']]) {
    const [own, ofTenth] = [large, tenth].map((logs) => usage(work, INTO_PIPE, ...args, ...merge(logs)).megabytes);
    report.add(`Merge: memory of \`${args[0]}\``, own, 'a tenth of the size', ofTenth, 'MB', 1.15);
  }
}
