import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { formatSize, parseSize } from '#shared/quantities';
import { benchCommand, benchEntries, benchExport } from './command';
import { benchCompressed } from './compressed';
import { makeInputs } from './inputs';
import { benchMany } from './many';
import { benchPeers } from './peers';
import { Report } from './report';
import { benchResults } from './results';
import { benchCold, benchCounts, benchOutput, benchSearch } from './search';
import { benchAccuracy, benchSort, benchSummaries } from './summaries';
import { benchFollow, benchJumps, benchLaunch, benchMemory, benchScans, benchScrolling } from './window';

const PARTS = {
  index: benchCommand,
  search: benchSearch,
  counts: benchCounts,
  output: benchOutput,
  cold: benchCold,
  entries: benchEntries,
  export: benchExport,
  compressed: benchCompressed,
  many: benchMany,
  summaries: benchSummaries,
  accuracy: benchAccuracy,
  sort: benchSort,
  launch: benchLaunch,
  scans: benchScans,
  jumps: benchJumps,
  results: benchResults,
  scrolling: benchScrolling,
  follow: benchFollow,
  memory: benchMemory,
  peers: benchPeers,
};

async function main() {
  const text = { type: 'string' } as const;
  const { values } = parseArgs({ options: { size: text, only: text, keep: text, log: text, labelled: text } });
  const names = values.only?.split(',') ?? Object.keys(PARTS);
  const unknown = names.find((name) => !(name in PARTS));
  if (unknown) throw new Error(`"${unknown}" is not one of ${Object.keys(PARTS).join(', ')}.`);

  const work = mkdtempSync(join(tmpdir(), 'fathom-bench-'));
  process.on('exit', () => rmSync(work, { recursive: true, force: true, maxRetries: 5 }));
  process.on('SIGINT', () => process.exit(130));
  if (values.keep) mkdirSync(values.keep, { recursive: true });
  const size = parseSize(values.size ?? '4GB');
  console.log(
    `${cpus()[0].model}, ${availableParallelism()} cores, ${formatSize(totalmem())}; Node ${process.versions.node}; a log of ${formatSize(size)}`,
  );
  const inputs = await makeInputs(values.keep ?? work, size, values.log);

  const report = new Report();
  for (const name of names) {
    console.error(`Measuring: ${name}`);
    try {
      await PARTS[name]({ ...inputs, work, report, labelled: values.labelled });
    } catch (error) {
      // The other parts are worth an hour.
      console.error(error);
      report.skip(`The rest of \`${name}\``, 'it failed');
      process.exitCode = 1;
    }
  }
  report.print();
}

main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
