import { existsSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Bench } from './inputs';
import { FATHOM, INTO_PIPE, fathom, shell, usage } from './processes';
import { now, withWindow } from './remote-window';
import { inTurns, median } from './report';
import { indexed } from './window';

/** What a command may take above one that does nothing. */
const MEGABYTES = 300;
const QUIETLY = '"$@" 2> >(grep megabytes >&2) | cat >/dev/null';

function addMemory({ work, report, log, tenth, small }: Bench, name: string, argsFor: (path: string) => string[]) {
  const idle = usage(work, INTO_PIPE, 'print', '--lines', '1', small).megabytes;
  const [own, ofTenth] = [log, tenth].map((path) => usage(work, QUIETLY, ...argsFor(path)).megabytes);
  report.add(`Memory of \`${name}\``, own, `idle + ${MEGABYTES}`, idle + MEGABYTES, 'MB', 1);
  report.add('The same memory', own, 'a tenth of the size', ofTenth, 'MB', 1.15);
}

export async function benchSummaries(bench: Bench) {
  const { work, report, log } = bench;
  const firsts: number[] = [];
  for (let round = 0; round < 5; round++)
    await withWindow(work, [log], async (window) => {
      await indexed(window);
      const [painted, pressed] = [window.ask('selector', '.pattern'), now()];
      window.press('P', ['shift']);
      firsts.push((await painted) - pressed);
    });
  report.add('Patterns: from the key to the first', median(firsts), 'limit', 500, 'ms', 1);

  const [exact, literal] = await inTurns(3, [
    () => fathom(work, 'patterns', log).ms,
    () => fathom(work, 'search', '-c', 'OutOfMemoryError', log).ms,
  ]);
  report.add('`patterns`', exact, 'rare literal', literal, 'ms', 15);

  const programs = {
    status: '$6 ~ /^status=/ { print substr($6, 8) }',
    level: '/^[0-9]/ { print $2 }',
  };
  for (const [field, program] of Object.entries(programs)) {
    const answers = new Set<string>();
    const timed =
      (line: string, ...words: string[]) =>
      () => {
        const { ms, stdout } = shell(work, line, ...words);
        answers.add(stdout.trim().split(/\s+/).sort().join());
        return ms;
      };
    const [own, peer] = await inTurns(1, [
      timed('"$@"', ...FATHOM, 'top', field, log),
      timed('export LC_ALL=C; awk "$1" "$2" | sort | uniq -c', program, log),
    ]);
    if (answers.size !== 1) throw new Error(`top ${field} and awk have other counts.`);
    report.add(`\`top ${field}\``, own, '`awk`, `sort`, `uniq -c`', peer, 'ms', 0.33);
  }
  addMemory(bench, 'patterns', (path) => ['patterns', path]);
  addMemory(bench, 'top trace', (path) => ['top', 'trace', path]);
}

export async function benchSort(bench: Bench) {
  const { work, report, folder, log, size } = bench;
  const [shuffled, own, peer] = [join(folder, `shuffled-${size}.log`), join(work, 'own.log'), join(work, 'peer.log')];
  if (!existsSync(shuffled))
    shell(work, `head -c ${size / 4} "$1" | head -n -1 | grep '^[0-9]' | shuf > "$2"`, log, shuffled);
  const sort = (path: string) => ['export', '--sort', 'line', '--force', '--out', own, path];
  const { megabytes } = usage(work, INTO_PIPE, ...sort(shuffled));
  const [ownMs, peerMs] = await inTurns(2, [
    () => fathom(work, ...sort(shuffled)).ms,
    () => shell(work, 'LC_ALL=C sort "$@"', `-S${Math.round(megabytes)}M`, '-T', work, '-o', peer, shuffled).ms,
  ]);
  shell(work, 'cmp "$@" >&2', own, peer);
  report.add('`export --sort line`, shuffled', ownMs, 'GNU `sort`', peerMs, 'ms', 2);
  rmSync(peer);
  addMemory(bench, 'export --sort line', sort);
  addMemory(bench, 'export --not-in', (path) => ['export', '--not-in', path, '--force', '--out', own, path]);
  rmSync(own);
}

/** The share of lines whose pattern has just the lines of their label. */
function accuracyOf(numbers: string[], labels: string[]) {
  const countsOf = (keys: string[]) =>
    keys.reduce((counts, key) => counts.set(key, (counts.get(key) ?? 0) + 1), new Map());
  const pairs = labels.map((label, i) => `${numbers[i]} ${label}`);
  const [ofNumber, ofLabel, ofPair] = [numbers, labels, pairs].map(countsOf);
  const isRight = (pair, i) =>
    ofPair.get(pair) === ofNumber.get(numbers[i]) && ofPair.get(pair) === ofLabel.get(labels[i]);
  return pairs.filter(isRight).length / labels.length;
}

export function benchAccuracy({ work, report, labelled }: Bench) {
  if (!labelled) return report.skip('Patterns: lines grouped wrongly', 'no `--labelled` folder');
  const errors = readdirSync(labelled)
    .filter((name) => name.endsWith('.events'))
    .map((name) => {
      const labels = readFileSync(join(labelled, name), 'utf8').trim().split(/\r?\n/);
      const log = name.replace(/events$/, 'log');
      const { stdout } = shell(work, '"$@" | cut -f1', ...FATHOM, 'patterns', '--label', join(labelled, log));
      const numbers = stdout.trim().split('\n');
      if (numbers.length !== labels.length) throw new Error(`${log} does not have an entry for each label.`);
      const error = 100 * (1 - accuracyOf(numbers, labels));
      console.error(`  ${log}: ${error.toFixed(1)}% wrong`);
      return error;
    });
  const mean = errors.reduce((sum, error) => sum + error, 0) / errors.length;
  report.add(`Patterns: lines grouped wrongly, mean of ${errors.length} logs`, mean, 'limit', 13, '%', 1);
}
