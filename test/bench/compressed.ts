import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Bench } from './inputs';
import { RIPGREP, fathom, run, shell, usage } from './processes';
import { withWindow } from './remote-window';
import { inTurns } from './report';

const MB = 2 ** 20;

export async function benchCompressed({ work, report, log, tenth }: Bench) {
  const packed = (path: string, tool: string, extension: string) => {
    const made = `${path}.${extension}`;
    if (!existsSync(made)) shell(work, `${tool} < "$1" > "$2.part" && mv "$2.part" "$2"`, path, made);
    return made;
  };
  const [gzip, gzipTenth, zstd] = [
    packed(log, 'pigz', 'gz'),
    packed(tenth, 'pigz', 'gz'),
    packed(log, 'zstd -T0', 'zst'),
  ];
  const cache = join(work, 'home/cache');
  const forget = () => rmSync(cache, { recursive: true, force: true });

  const firstPass = async (path: string, peer: string) => {
    const counts = new Set<number>();
    const own = () => {
      forget();
      const { ms, stdout } = fathom(work, 'info', '--json', path);
      counts.add(JSON.parse(stdout).lines);
      return ms;
    };
    const other = () => {
      const { ms, stdout } = shell(work, `${peer} "$1" | wc -l`, path);
      counts.add(Number(stdout));
      return ms;
    };
    const times = await inTurns(2, [own, other]);
    if (counts.size !== 1) throw new Error(`The counts of the lines in ${path} differ.`);
    return times;
  };
  const [ofZstd, zstdTool] = await firstPass(zstd, 'zstd -dc');
  report.add('zstd: first pass', ofZstd, '`zstd -dc` into `wc -l`', zstdTool, 'ms');
  const [ofGzip, zcat] = await firstPass(gzip, 'zcat');
  report.add('gzip: first pass', ofGzip, '`zcat` into `wc -l`', zcat, 'ms', 1);
  const kept = readdirSync(cache, { recursive: true, encoding: 'utf8' }).map(
    (name) => statSync(join(cache, name)).size,
  );
  report.add('gzip: disk used', kept.reduce((a, b) => a + b) / MB, 'its text', statSync(log).size / MB, 'MB', 0.25);

  const place = (path: string) => () => fathom(work, 'print', '--at', '70%', '-n', '--lines', '50', path).ms;
  const [again, plain] = await inTurns(9, [place(gzip), place(log)]);
  report.add('gzip again: `print --at 70% -n`', again, 'the plain file', plain, 'ms', 3);
  const search = ['search', '-c', 'refused'];
  const [own, ripgrep] = await inTurns(1, [
    () => fathom(work, ...search, gzip).ms,
    () => run(work, RIPGREP[0], ['-zc', 'refused', gzip]).ms,
  ]);
  report.add('gzip again: a count', own, '`rg -z`', ripgrep, 'ms', 0.4);

  const peaks = [gzip, gzipTenth].map((path) => {
    forget();
    return [['info'], search].map((args) => usage(work, '"$@"', ...args, path).megabytes);
  });
  ['the first pass', 'a count from the cache'].forEach((what, i) =>
    report.add(`gzip: memory of ${what}`, peaks[0][i], 'a tenth of the size', peaks[1][i], 'MB', 1.15),
  );
  forget();

  const launch = (path: string) => () => withWindow(work, [path], (_, ms) => ms);
  const [first, ofPlain] = await inTurns(11, [launch(gzip), launch(log)]);
  report.add('gzip: launch to first text', first, 'the plain file', ofPlain, 'ms', 1.2);
}
