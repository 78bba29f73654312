import { existsSync, readdirSync } from 'node:fs';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { EVERY_ENTRY, EVERY_LINE } from '#shared/api/query';
import { writeLacking } from '#engine/reorder/compare';
import { writeSorted } from '#engine/reorder/sort';
import { entriesOf } from '#engine/search/selector';
import { Scratch, numbered } from '../../support/files';
import { START, STYLES, openMany, randomBytes, randomEntries, sourceAt } from '../../support/many';
import { openBytes } from '../../support/memory';
import { seededRandom } from '../../support/random';
import { cases } from '../../support/seed';

let scratch: Scratch;
beforeEach(() => void (scratch = new Scratch()));
afterEach(() => scratch.remove());

const forSeeds = (check: (random: ReturnType<typeof seededRandom>) => Promise<void>) =>
  fc.assert(
    fc.asyncProperty(fc.nat(), (seed) => check(seededRandom(seed))),
    cases(38),
  );

/** Runs of a few records, merged a few at a time. */
const tinyRoom = (random) => ({
  runBytes: random.pick(300, 3000, 1e6),
  mergeBytes: random.pick(64, 3000, 1e6),
  bufferBytes: 16,
});
const tinyBlocks = (random) => ({ blockBytes: random.pick(16, 100, 4096), regexLineBytes: 1024, entryBytes: 1024 });

async function written(work, control = {}) {
  const chunks: Buffer[] = [];
  await work(async (bytes) => void chunks.push(Buffer.from(bytes)), {
    spool: { folder: scratch.path('spool') },
    ...control,
  });
  return Buffer.concat(chunks);
}

async function sorted({ log }, order, control = {}, query = EVERY_LINE) {
  const entries = { log, name: 'log', query: await entriesOf(log, query), range: { start: 0, end: log.text.size } };
  return log.text.codec.charset
    .decode(await written((write, own) => writeSorted(entries, order, write, own), control))
    .replace(/^\ufeff/, '');
}

/** A stable sort, and then only the first of each key. */
function model(items, compare, { reverse, unique }) {
  const all = [...items].sort((a, b) => (reverse ? -1 : 1) * compare(a, b));
  return all.filter((item, i) => !unique || i === 0 || compare(all[i - 1], item) !== 0);
}
const byBytes = (a: string, b: string) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const randomFlags = (random) => ({ reverse: random() < 0.5, unique: random() < 0.3 });

test('lines are sorted by their bytes, in any number of runs and passes', () =>
  forSeeds(async (random) => {
    const piece = () => random.pick('', 'a', 'b', 'é', '\x01', 'same start ', 'x'.repeat(140));
    const lines = Array.from({ length: random.between(1, 300) }, () => `${piece()}${piece()}${piece()}`);
    const [ending, flags] = [random.pick('\n', '\r\n'), randomFlags(random)];
    const content = lines.join(ending) + (lines.at(-1) && lines.length > 1 ? random.pick('', ending) : ending);
    const text = await openBytes(content, { encoding: 'utf-8' }, tinyBlocks(random));
    const wanted = model(lines, byBytes, flags).map((line) => line + ending);
    expect(await sorted(text, { by: 'line', ...flags }, { room: tinyRoom(random) })).toBe(wanted.join(''));
  }));

test('the entries of a merge stay whole under a filter, and ties keep the order of the merge', () =>
  forSeeds(async (random) => {
    const files = [0, 1, 2].map((file) => randomEntries(random, file, 0));
    const sources = files.map((entries, i) => sourceAt(scratch.file(`f${i}.log`, randomBytes(random, entries))));
    const many = await openMany(scratch, 'merge', sources, { blockBytes: random.pick(256, 4096) });
    await many.loaded();
    const level = random.pick(undefined, 'warning');
    const merged = files
      .flat()
      .sort((a, b) => a.time - b.time)
      .filter((entry) => !level || entry.level !== 'INFO');
    const flags = randomFlags(random);
    const query = { ...EVERY_LINE, entry: { ...EVERY_ENTRY, level } };
    const got = await sorted(many, { by: 'time', ...flags }, { room: tinyRoom(random) }, query);
    expect(got.split(/\r?\n/)).toEqual([
      ...model(merged, (a, b) => a.time - b.time, flags).flatMap(({ lines }) => lines),
      '',
    ]);
    await many.close();
  }));

test('a table keeps its header and its quoted records, and a column goes by numbers, dates or text', () =>
  forSeeds(async (random) => {
    const records = Array.from({ length: random.between(20, 80) }, (_, id) => {
      const [amount, day] = [random.between(-300, 300) / 4, new Date(START + random.between(0, 700) * 86_400_000)];
      const name = random.pick('ann', 'Bo', 'cy,\n"di"', 'é');
      const date = `${day.getUTCDate()}.${day.getUTCMonth() + 1}.${day.getUTCFullYear()}`.replace(/\b\d\./g, '0$&');
      const cell = /[,"]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name;
      return { amount, day: Number(day), name, text: `${id},${amount},${date},${cell}\n` };
    });
    const header = 'id,amount,day,name\n';
    const text = await openBytes(header + records.map((record) => record.text).join(''), {}, tinyBlocks(random));
    const [name, flags] = [random.pick('amount', 'day', 'name'), randomFlags(random)];
    const compare = (a, b) => (name === 'name' ? byBytes(a.name, b.name) : a[name] - b[name]);
    const wanted = model(records, compare, flags).map((record) => record.text);
    expect(await sorted(text, { by: { name }, ...flags }, { room: tinyRoom(random) })).toBe(header + wanted.join(''));
  }));

test('units count, long ids keep their digits, and other values and missing ones go last both ways', async () => {
  const values = ['900ms', 'slow', undefined, '1.5s', '-1', '12345678901234567891', '12345678901234567890', '2m'];
  const text = await openBytes(values.map((took) => `${JSON.stringify({ msg: 'a', took })}\n`).join(''));
  const order = async (reverse) =>
    (await sorted(text, { by: { name: 'took' }, reverse }))
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).took);
  const numbers = ['-1', '900ms', '1.5s', '2m', '12345678901234567890', '12345678901234567891'];
  expect(await order(false)).toEqual([...numbers, 'slow', undefined]);
  expect(await order(true)).toEqual([...numbers.reverse(), 'slow', undefined]);
});

test('a last record or character that is cut short is filled up, so that the lines after it stay readable', async () => {
  expect(await sorted(await openBytes('cccbbba', { recordSize: 3 }), { by: 'line' })).toBe('a\0\0bbbccc');
  const cut = Buffer.from('\ufeffc\nb\naa', 'utf16le').subarray(0, -1);
  expect(await sorted(await openBytes(cut), { by: 'line' })).toBe('aa\nb\nc\n');
});

test('a line that is too long for a worker is written whole', async () => {
  const lines = [`b${'x'.repeat(50_000)}`, 'c', `a${'y'.repeat(70_000)}`, 'b', `d${'z'.repeat(40_000)}`];
  const text = await openBytes(lines.join('\n'), {}, { blockBytes: 256, regexLineBytes: 1024, entryBytes: 1024 });
  expect((await sorted(text, { by: 'line', unique: true })) === `${lines.sort().join('\n')}\n`).toBe(true);
});

test('the lines that another text lacks come in their order, whatever the encodings and endings', () =>
  forSeeds(async (random) => {
    const line = () =>
      random.pick('', 'é', 'x'.repeat(300), 'y'.repeat(600), random() < 0.2 ? 'z'.repeat(6000) : 'z') +
      random.pick('', random.between(0, 12));
    const open = async () => {
      const [ending, encoding] = [random.pick('\n', '\r\n'), random.pick('utf-8', 'utf-8', 'utf-16le', 'windows-1252')];
      const lines = Array.from({ length: random.between(0, 60) }, line);
      const whole = lines.map((own, i) => own + (own && i === lines.length - 1 ? random.pick('', ending) : ending));
      return {
        lines,
        whole,
        encoding,
        text: await openBytes(iconv.encode(whole.join(''), encoding), { encoding }, tinyBlocks(random)),
      };
    };
    const [own, other] = [await open(), await open()];
    const lines = { text: own.text, query: EVERY_LINE, range: { start: 0, end: own.text.size } };
    const got = await written((write, control) => writeLacking(lines, other.text, write, control), {
      room: tinyRoom(random),
    });
    expect(iconv.decode(got, own.encoding)).toBe(
      own.whole.filter((_, i) => !other.lines.includes(own.lines[i])).join(''),
    );
  }));

test('a cancel or a full disk ends a sort with a sentence, and leaves no file', async () => {
  const text = await openBytes(
    numbered(400_000, (n) => STYLES.utc(START + ((n * 7919) % 400_009), 'INFO', `entry ${n}`)),
  );
  const openFiles = () => (existsSync('/proc/self/fd') ? readdirSync('/proc/self/fd').length : 0);
  const before = openFiles();
  for (const share of [0.2, 0.8]) {
    const controller = new AbortController();
    const onProgress = (progress) => progress > share && controller.abort();
    await expect(sorted(text, { by: 'line' }, { signal: controller.signal, onProgress })).rejects.toThrow(
      /Cancelled|abort/,
    );
  }
  const spool = { folder: scratch.path('spool'), reserveBytes: Infinity };
  await expect(sorted(text, { by: 'line' }, { spool })).rejects.toThrow(
    `Cannot write temporary files in ${spool.folder}: the disk is nearly full.`,
  );
  expect([readdirSync(spool.folder), openFiles()]).toEqual([[], before]);
});
