import { join } from 'node:path';
import iconv from 'iconv-lite';
import { ManyFiles } from '#engine/many/many-files';
import { GEOMETRY } from '#engine/scan/geometry';
import { openReader } from '#engine/source/source-reader';
import { runTask } from '#engine/worker/run-task';
import { ROOT, type Scratch } from './files';
import type { seededRandom } from './random';

export const START = Date.UTC(2024, 4, 14, 9, 58, 30);

const iso = (time: number) => new Date(time).toISOString();
/** Ways to write the first line of an entry. All can tell milliseconds. */
export const STYLES = {
  utc: (time, level, text) => `${iso(time)} ${level} ${text}`,
  east: (time, level, text) => `${iso(time + 7_200_000).slice(0, -1)}+02:00 [${level}] ${text}`,
  bare: (time, level, text) => `${iso(time).slice(0, -1).replace('T', ' ').replace('.', ',')} ${level} ${text}`,
  json: (time, level, text) => JSON.stringify({ level: level.toLowerCase(), time, msg: text }),
};

export interface ModelEntry {
  file: number;
  time: number;
  level: string;
  lines: string[];
}

/** Entries whose lines are all different. With `disorder`, a time may be off by that many steps, or by years. */
export function randomEntries(random: ReturnType<typeof seededRandom>, file: number, disorder: number): ModelEntry[] {
  const style = random.pick(...Object.keys(STYLES));
  const step = random.pick(1, 1000, 7000, 100_000);
  let clock = START + random.between(0, 3) * step;
  return Array.from({ length: random.pick(0, 1, 3, random.between(4, 60), random.between(4, 60)) }, (_, i) => {
    clock += random.pick(0, 1, 1, 3) * step;
    const stray = disorder > 0 && i > 3 && random() < 0.02 ? random.pick(-1, 1) * 2e11 : 0;
    const time = clock + random.between(-disorder, disorder) * step + stray;
    const level = random.pick('INFO', 'INFO', 'WARN', 'ERROR');
    const word = random.pick('apple', 'pear', 'Müller', 'x'.repeat(random.between(1, 90)));
    const depth = style === 'json' ? 0 : random.pick(0, 0, 0, 1, 5);
    const trace = Array.from({ length: depth }, (_, n) => `\tat f${file}.e${i}.${random.pick('apple', 'plum')}(${n})`);
    return { file, time, level, lines: [STYLES[style](time, level, `f${file} e${i} ${word}`), ...trace] };
  });
}

/** In some encoding and line ending, and perhaps without the last of those. */
export function randomBytes(random: ReturnType<typeof seededRandom>, entries: ModelEntry[]) {
  const ending = random.pick('\n', '\n', '\r\n');
  const text =
    entries.flatMap(({ lines }) => lines).join(ending) + (entries.length > 0 ? random.pick(ending, ending, '') : '');
  const encoding = random.pick('utf8', 'utf8', 'utf8', 'marked', 'utf-16le');
  return encoding === 'utf8'
    ? Buffer.from(text)
    : iconv.encode(text, encoding.replace('marked', 'utf8'), { addBOM: true });
}

/** Opens files as a window does, with tasks that run on this thread. */
export async function openMany(scratch: Scratch, kind: string, sources: object[], geometry = {}, options = {}) {
  const runner = {
    size: 2,
    makeRoom() {},
    async run(task) {
      await Promise.resolve();
      return runTask(task, openReader(task.file.source).read);
    },
  };
  const engine = {
    runner,
    unpacker: { script: join(ROOT, 'dist/unpacker.cjs') },
    folders: { state: scratch.home, cache: join(scratch.home, 'cache') },
    geometry: { ...GEOMETRY, ...geometry },
  };
  return ManyFiles.open(engine as never, { kind, sources } as never, { choice: {}, useCache: false, ...options });
}

export const sourceAt = (path: string, more = {}) => ({ name: path, path, ...more });
