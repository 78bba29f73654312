import { open, rename, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { makeFolder } from '../base/make-folder';
import { ioError } from '../source/io-error';

const SERVICES = ['gateway', 'orders', 'payments', 'search', 'auth', 'inventory'];
const ROUTES = ['orders', 'cart/items', 'products', 'users/me', 'checkout', 'search'];
const REGIONS = ['eu-west', 'us-east', 'ap-south'];
const FRAMES = [
  'db.Pool.acquire(Pool.java',
  'orders.Repository.save(Repository.java',
  'http.Router.dispatch(Router.java',
];

/** Makes up the log of a small web shop, the same for the same seed. Traffic comes in waves, with a bad spell now and then. */
export class SampleLog {
  private time = Date.UTC(2026, 4, 1, 9, 0, 0);
  private secondText = '';
  private second = 0;

  constructor(private seed = 1) {}

  /** Whole entries, a little over `length` characters of them, all ASCII. */
  next(length: number): string {
    let text = '';
    while (text.length < length) text += this.entry();
    return text;
  }

  private random(below: number): number {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) | 0;
    return Math.floor(((this.seed >>> 8) / 2 ** 24) * below);
  }

  private pick(options: readonly string[]): string {
    return options[this.random(options.length)]!;
  }

  private entry(): string {
    const minutes = this.time / 60_000;
    const troubled = minutes % 47 < 3;
    this.time += this.random(troubled ? 12 : 40 + 25 * Math.sin(minutes / 9));
    if (Math.floor(this.time / 1000) !== this.second) {
      this.second = Math.floor(this.time / 1000);
      this.secondText = new Date(this.time).toISOString().slice(0, 20);
    }
    const stamp = `${this.secondText}${String(1000 + (this.time % 1000)).slice(1)}Z`;
    const service = `[${this.pick(SERVICES)}]`;
    const trace = `trace=${(2 ** 24 + this.random(2 ** 24)).toString(16)}${(2 ** 24 + this.random(2 ** 24)).toString(16)}`;
    const roll = this.random(1000);

    if (roll < (troubled ? 25 : 2)) {
      const frames = FRAMES.map((frame) => `    at com.shop.${frame}:${20 + this.random(400)})\n`).join('');
      const cause = this.random(2000) === 0 ? 'OutOfMemoryError: Java heap space' : 'SQLException: connection refused';
      return `${stamp} ERROR ${service} request failed after ${1 + this.random(5)} attempts ${trace}\n${cause}\n${frames}`;
    }
    if (roll < (troubled ? 150 : 30)) {
      return `${stamp} WARN  ${service} upstream timeout after ${1000 + this.random(4000)} ms, retrying in ${this.pick(REGIONS)} ${trace}\n`;
    }
    if (roll < 370) {
      const client = `10.${this.random(256)}.${this.random(256)}.${this.random(256)}`;
      const request = `${this.pick(['GET', 'GET', 'POST'])} /api/v2/${this.pick(ROUTES)}/${this.random(100_000)}`;
      return `${stamp} INFO  ${service} ${request} status=${this.pick(['200', '200', '201', '304', '404'])} duration=${this.random(300)}ms client=${client} ${trace}\n`;
    }
    if (roll < 560) {
      const order = `{"order":${1_000_000 + this.random(9_000_000)},"items":${1 + this.random(9)},"total":${this.random(500)}.${10 + this.random(90)},"region":"${this.pick(REGIONS)}"}`;
      return `${stamp} INFO  ${service} order accepted ${order} ${trace}\n`;
    }
    if (roll < 800) {
      return `${stamp} DEBUG ${service} cache ${this.pick(['hit', 'hit', 'miss'])} key=session:${this.random(1_000_000)} age=${this.random(3600)}s shard=${this.random(16)} ${trace}\n`;
    }
    return `${stamp} DEBUG ${service} query returned ${this.random(200)} rows in ${this.random(40)}.${this.random(10)} ms pool=${this.random(32)}/32 table=${this.pick(['orders', 'stock', 'users'])} ${trace}\n`;
  }
}

/** Writes a sample log of about `bytes` at `path`, unless one is there. */
export async function ensureSampleLog(path: string, bytes: number): Promise<void> {
  if (await stat(path).catch(() => undefined)) return;
  try {
    await makeFolder(dirname(path));
    const temporary = `${path}.${process.pid}.part`;
    const handle = await open(temporary, 'w');
    try {
      const log = new SampleLog();
      for (let written = 0; written < bytes;) {
        const text = log.next(Math.min(256 * 1024, bytes - written));
        await handle.writeFile(text, 'latin1');
        written += text.length;
      }
    } finally {
      await handle.close();
    }
    await rename(temporary, path);
  } catch (error) {
    throw ioError('write the sample log', error);
  }
}
