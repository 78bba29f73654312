import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { runTask } from '#engine/worker/run-task';
import { ioError } from '#engine/source/io-error';
import { print } from '../../../electron/cli/print';
import { search } from '../../../electron/cli/search';
import { seededRandom } from '../../support/random';
import { SEED } from '../../support/seed';
import { SimulatedDisk, type DiskTraits } from '../../support/simulated-disk';

// The real commands, on a simulated disk and a fake clock, so that one seed gives one exact order of all that happens.

const world = vi.hoisted(() => ({ disk: undefined as never as SimulatedDisk, output: undefined, say: undefined }));

vi.mock('node:fs/promises', async (original) => ({
  ...(await original<object>()),
  ...Object.fromEntries(['open', 'stat', 'realpath'].map((name) => [name, (path) => world.disk[name](path)])),
}));
vi.mock('node:fs', async (original) => ({
  ...(await original<object>()),
  watch: (path, listener) => world.disk.watch(path, listener),
}));
vi.mock('../../../electron/cli/terminal', () => ({
  isTerminal: () => false,
  say: (message) => world.say(message),
  withProgress: (_label, _progress, work) => work,
}));
vi.mock('../../../electron/cli/output', () => ({
  output: (data) => world.output(data),
  outputBehind: (data) => world.output(data),
}));
vi.mock('#engine/scan/worker-pool', () => ({
  SCAN_THREADS: 1,
  WorkerPool: class {
    size = 1;
    warmUp() {}
    run = (task) =>
      world.disk
        .call(() => runTask(task, (...range) => world.disk.readSync(task.file.source.fd, ...range)))
        .catch((error) => Promise.reject(ioError('read', error)));
  },
}));

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'hrtime'] }));
afterEach(() => {
  vi.useRealTimers();
  process.exitCode = undefined;
});

const PATH = '/logs/log';
const clock = () => Number(process.hrtime.bigint()) / 1e6;
const wait = (ms) => vi.advanceTimersByTimeAsync(ms);

/** A logger, and the model of what it has written: its finished lines, each with the time at which it was finished. */
class Writer {
  readonly lines: { text: string; at: number }[] = [];
  file;
  private rest?: string;

  constructor(private readonly disk: SimulatedDisk) {
    this.file = disk.create(PATH);
  }

  /** Writes a line, or the rest of one. With a `share`, only that much of it, cut at any byte. */
  write(share = 1) {
    const text = `${this.lines.length + 1} café\n`;
    const rest = this.rest ?? Buffer.from(text).toString('latin1');
    const length = Math.floor(rest.length * share);
    this.disk.write(this.file, Buffer.concat([this.file.bytes, Buffer.from(rest.slice(0, length), 'latin1')]));
    this.rest = rest.slice(length) || undefined;
    if (!this.rest) this.lines.push({ text, at: clock() });
  }
}

interface Setting extends DiskTraits {
  /** A file has the name for at least this long, since one that comes and goes between two looks is never seen. */
  seenMs: number;
  /** The longest from the end of a line to its printing: time to notice, the wait for quiet, and the calls. */
  lateMs: number;
}

/** Starts following, and returns the events that can happen, with the check that the model has been kept up with. */
async function follow(command: 'print' | 'search', setting: Setting, seed: number) {
  const random = seededRandom(seed);
  const disk = (world.disk = new SimulatedDisk(seed, setting));
  const writer = new Writer(disk);
  const printed: { text: string; at: number }[] = [];
  const notices: string[] = [];
  let pending = '';
  world.say = (message) => notices.push(message);
  world.output = async (data) => {
    const parts = (pending + data).split(/(?<=\n)/);
    pending = parts.at(-1)!.endsWith('\n') ? '' : parts.pop()!;
    printed.push(...parts.map((text) => ({ text, at: clock() })));
    await new Promise((done) => setTimeout(done, random.between(0, 20)));
  };
  const flags = { follow: true, cache: false };
  (command === 'print' ? print(PATH, flags) : search(['caf', PATH], flags)).catch((error) => notices.push(error.stack));
  await wait(100);

  let namedAt = clock();
  const seen = () => wait(Math.max(0, namedAt + setting.seenMs - clock()));
  const create = () => ((namedAt = clock()), disk.create(PATH));
  const caughtUp = async () => (writer.write(), await wait(setting.lateMs));
  const events = {
    line: () => writer.write(),
    halfLine: () => writer.write(random()),
    /** The writer goes on in the old file for a while, and the new one may come late. */
    async rotation() {
      await seen();
      disk.unname(PATH, false);
      await wait(random.pick(0, 0, 30, 700));
      const next = create();
      for (let late = random.between(1, 3); late > 0; late--) {
        await wait(random.pick(0, 0, 100, 450));
        writer.write();
      }
      writer.file = next;
      if (random() < 0.9) writer.write();
    },
    async quickRotation() {
      await seen();
      writer.write();
      disk.unname(PATH, false);
      writer.file = create();
      writer.write();
    },
    async deletion() {
      await seen();
      writer.write();
      disk.unname(PATH, true);
      await wait(random.pick(0, 250, 320, 900));
      writer.file = create();
    },
    /** What is cut off before it has been read is gone for anyone, so these two wait for the reader. */
    async truncation() {
      await caughtUp();
      disk.write(writer.file, Buffer.alloc(0));
    },
    async rotationByAnotherHost() {
      await caughtUp();
      writer.file.epoch++;
      disk.unname(PATH, true);
      await wait(random.pick(0, 400));
      writer.file = create();
    },
    async staleHandle() {
      await caughtUp();
      writer.write();
      writer.file.epoch++;
      await wait(random.between(0, 20));
      writer.write();
      namedAt = clock() + setting.seenMs;
    },
    clockSetBack: () => vi.setSystemTime(Date.now() - 3_600_000),
  };
  const check = async () => {
    await wait(setting.lateMs);
    const wrong = writer.lines.findIndex(({ text }, i) => printed[i]?.text !== text);
    const around = (lines) => lines.slice(Math.max(0, wrong - 1), wrong + 3).map(({ text }) => text);
    if (wrong >= 0) expect(around(printed), `seed ${seed}: ${notices.slice(-3)}`).toEqual(around(writer.lines));
    expect(printed.length).toBe(writer.lines.length);
    const late = printed.filter(({ at }, i) => at - writer.lines[i].at > setting.lateMs);
    expect(
      late.map(({ text }) => text),
      `seed ${seed}`,
    ).toEqual([]);
  };
  return { events, check, random, notices, disk };
}

const SETTINGS: Record<string, Setting> = {
  'a local disk': { events: 1, seenMs: 200, lateMs: 650 },
  'a disk that loses half of its events': { events: 0.5, seenMs: 400, lateMs: 1000 },
  'a share with no events': { events: 0, seenMs: 400, lateMs: 1000 },
  'a mount with two device numbers': { events: 1, twoDevices: true, seenMs: 200, lateMs: 650 },
};
const MIX = {
  line: 8,
  halfLine: 3,
  rotation: 3,
  quickRotation: 1,
  deletion: 1,
  truncation: 1,
  rotationByAnotherHost: 1,
  staleHandle: 1,
  clockSetBack: 1,
};
const WEIGHTED = Object.entries(MIX).flatMap(([event, weight]) => Array(weight).fill(event));
const EVENTS_IN_A_RUN = 250;
const RUNS = { print: 10, search: 2 };

describe.each(Object.entries(SETTINGS))('on %s', (_, setting) => {
  test.each(['print', 'search'] as const)(
    '%s -f loses no line, repeats none and is late with none',
    async (command) => {
      for (let run = 0; run < RUNS[command]; run++) {
        const { events, check, random, disk } = await follow(command, setting, SEED + run);
        for (let i = 0; i < EVENTS_IN_A_RUN; i++) {
          await events[random.pick(...WEIGHTED)]();
          // Most gaps fall about the end of the wait for quiet, where a wake-up is easiest to lose.
          await wait(random.pick(0, random.between(0, 40), random.between(270, 470), random.between(270, 470)));
        }
        events.line();
        await check();
        expect(disk.handles.size).toBeLessThanOrEqual(2);
        vi.clearAllTimers();
      }
    },
    120_000,
  );
});

test('rotations that come faster than the wait for quiet hold up no line', async () => {
  const { events, check } = await follow('print', SETTINGS['a local disk'], SEED);
  for (let i = 0; i < 200; i++) await events.quickRotation();
  events.line();
  await check();
});

test('a device number that differs between stat and fstat is no replacement', async () => {
  const { events, check, notices } = await follow('print', SETTINGS['a mount with two device numbers'], SEED);
  events.line();
  await wait(5000);
  await check();
  expect(notices).toEqual([]);
});

test('where sizes come from a cache, growth is seen in about a second', async () => {
  const { events, check, random } = await follow(
    'print',
    { events: 0, cachesAttributes: true, seenMs: 0, lateMs: 1100 },
    SEED,
  );
  for (let i = 0; i < 50; i++) {
    events.line();
    await wait(random.between(0, 3000));
  }
  await check();
});
