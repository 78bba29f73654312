import type { Bench } from './inputs';
import { FATHOM, INTO_PIPE, RIPGREP, run, shell, usage } from './processes';
import { inTurns } from './report';

const SEARCH = [...FATHOM, 'search', '--no-cache'];

/** The median times of a count by Fathom and by ripgrep, which must agree. */
async function counting(work: string, rounds: number, args: readonly string[], path: string, before = () => {}) {
  const counts = new Set<number>();
  const timed =
    ([program, ...words]: string[]) =>
    () => {
      before();
      const { ms, stdout } = run(work, program, [...words, '-c', ...args, path]);
      counts.add(Number(stdout));
      return ms;
    };
  const times = await inTurns(rounds, [timed(SEARCH), timed(RIPGREP)]);
  if (counts.size !== 1) throw new Error(`The counts for ${args.join(' ')} differ: ${[...counts].join(' ')}`);
  return times;
}

/** These are for the generated log. */
const SEARCHES = [
  ['rare literal', ['OutOfMemoryError'], 0.8],
  ['literal on a third of the lines', ['status='], 1],
  ['literal ignoring case', ['-i', 'outofmemory'], 1],
  ['three alternatives', ['OutOfMemory|refused|timeout'], 1],
  ['regex whose literal is on 0.5% of the lines', ['failed.after.[45]\\s\\w+'], 1],
  ['regex whose literal is on 4% of the lines', ['timeout.after.4\\d+'], 1],
  ['regex with no literal', ['[a-z]{5}\\W\\d{6}\\s'], 2],
] as const;

export async function benchSearch({ work, report, log }: Bench) {
  for (const [name, args, most] of SEARCHES) {
    const [own, ripgrep] = await counting(work, most > 1 ? 3 : 14, args, log);
    report.add(`Count, ${name}`, own, 'ripgrep', ripgrep, 'ms', most);
  }
}

const COUNTS = [['[0-9a-f]{8}-[0-9a-f]{4}-'], ['-v', 'INFO'], ['-i', 'ошибка'], ['-w', 'error'], ['.{300,}']];

const BATTERY = [
  ['Exception'],
  ['-i', 'error'],
  ['-w', 'WARN'],
  ['ERROR|FATAL|WARN'],
  ['-i', 'timeout|timed out|refused|unreachable'],
  ['-i', 'fail(ed|ure)?'],
  ['-F', '[main]'],
  ['-v', 'INFO|DEBUG'],
  ['\\d{1,3}\\.\\d{1,3}\\.\\d{1,3}\\.\\d{1,3}'],
  ['\\d{4}-\\d{2}-\\d{2}[ T]\\d{2}:\\d{2}'],
  ['^\\d{6} '],
  ['\\d+$'],
  ['^\\s*$'],
  ['\\b[45]\\d\\d\\b'],
  ['[\\w.]+@[\\w.]+'],
  ['https?://\\S+'],
  ['user[= ]\\w+'],
  ['error.*connect'],
  ['\\d{4,} ?(ms|bytes)'],
  ['[A-Z][a-z]+(Error|Exception)'],
];

export async function benchCounts({ work, report, lines }: Bench) {
  for (const args of COUNTS) {
    const [own, ripgrep] = await counting(work, 5, args, lines.whole);
    report.add(`Count, \`${args.join(' ')}\``, own, 'ripgrep', ripgrep, 'ms', 1);
  }
  const logSums = [0, 0];
  for (const args of BATTERY) {
    const times = await counting(work, 1, args, lines.whole);
    console.error(`    ${args.join(' ')}: ${times.map(Math.round).join(' and ')} ms`);
    times.forEach((ms, i) => (logSums[i] += Math.log(ms)));
  }
  const [own, ripgrep] = logSums.map((sum) => Math.exp(sum / BATTERY.length));
  report.add(`Count, geometric mean of ${BATTERY.length} patterns`, own, 'ripgrep', ripgrep, 'ms', 0.7);
}

export async function benchCold({ work, report, lines }: Bench) {
  const uncache = () => void run(work, 'dd', [`if=${lines.lf}`, 'iflag=nocache', 'count=0', 'status=none']);
  run(work, 'sync', [lines.lf]);
  const [own, ripgrep] = await counting(work, 5, ['Exception'], lines.lf, uncache);
  report.add('Count, from a cold cache', own, 'ripgrep', ripgrep, 'ms');
}

export async function benchOutput({ work, report, lines }: Bench) {
  const compare = async (what: string, line: string, own: string[], name: string, peer: string[], most: number) => {
    // Fathom writes LF where the file has CRLF.
    const sums = [own, peer].map((words) =>
      shell(work, line.replace('cat >/dev/null', "tr -d '\\r' | cksum"), ...words),
    );
    if (sums[0].stdout !== sums[1].stdout) throw new Error(`The outputs differ for: ${what}`);
    const times = await inTurns(
      7,
      [own, peer].map((words) => () => shell(work, line, ...words).ms),
    );
    report.add(what, times[0], name, times[1], 'ms', most);
  };
  for (const [path, ending, mostSearch, mostPrint] of [
    [lines.lf, '', 1, 1.5],
    [lines.crlf, ', CRLF', 1.3, 2.5],
  ] as const) {
    for (const args of [['INFO'], ['-n', '-C2', 'error'], ['-v', 'INFO']]) {
      const what = `\`search ${args.join(' ')}\` into a pipe${ending}`;
      await compare(what, INTO_PIPE, [...SEARCH, ...args, path], 'ripgrep', [...RIPGREP, ...args, path], mostSearch);
    }
    await compare(
      `\`print\` into a pipe${ending}`,
      INTO_PIPE,
      [...FATHOM, 'print', path],
      '`cat`',
      ['cat', path],
      mostPrint,
    );
  }
  const fromPipe = `cat "$1" | "\${@:2}" | cat >/dev/null`;
  for (const args of [['INFO'], ['-c', 'INFO']]) {
    const what = `\`search ${args.join(' ')}\` between two pipes`;
    await compare(what, fromPipe, [lines.lf, ...SEARCH, ...args], 'ripgrep', [lines.lf, ...RIPGREP, ...args], 1.3);
  }

  const slowReader = '"$@" | { sleep 3; cat >/dev/null; }';
  const peaks = {
    '`search -n INFO`, slow reader': (path) => usage(work, slowReader, 'search', '-n', 'INFO', path),
    '`print`, slow reader': (path) => usage(work, slowReader, 'print', path),
    '`search INFO` from a pipe': (path) => usage(work, `cat '${path}' | ${slowReader}`, 'search', 'INFO'),
  };
  for (const [what, peak] of Object.entries(peaks))
    report.add(
      `Memory of ${what}`,
      peak(lines.whole).megabytes,
      'a tenth of the size',
      peak(lines.tenth).megabytes,
      'MB',
      1.15,
    );
}
