import { closeSync, openSync, writeSync } from 'node:fs';

const DAY = '2026-05-01';
const START = Date.parse(`${DAY}T00:00:00Z`);
const SECONDS = 16 * 3600;
/** The pool shrinks at 10:01:40, and from 10:03:00 to 10:05:59 every fourth request fails. */
const [CAUSE, BURST, CALM] = [10 * 3600 + 100, 10 * 3600 + 180, 10 * 3600 + 360];
const LINE_BYTES = 89;

/** Writes sixteen hours of a service's log, of about this size: half of it health checks, with one burst of errors. */
export function writeIncident(path: string, bytes: number) {
  const perSecond = Math.ceil(bytes / LINE_BYTES / SECONDS);
  const fd = openSync(path, 'w');
  for (let second = 0, n = 0; second < SECONDS; second++) {
    const stamp = new Date(START + second * 1000).toISOString().slice(0, 19);
    let text = second === CAUSE ? `${stamp}.000Z WARN  [orders] configuration reloaded: pool size 64 -> 2\n` : '';
    for (let i = 0; i < perSecond; i++, n++) {
      const at = `${stamp}.${String(Math.floor((i * 1000) / perSecond)).padStart(3, '0')}Z`;
      const id = `request=${(2 ** 28 + ((n * 7919) % 2 ** 28)).toString(16)}`;
      if (second >= BURST && second < CALM && n % 4 === 0)
        text += `${at} ERROR [orders] no connection in the pool ${id}\nSQLException: timed out\n    at db.Pool.acquire(Pool.java:88)\n`;
      else if (n % 2) text += `${at} INFO  [gateway] GET /healthz status=200 took=1ms ${id}\n`;
      else if (n % 5000 === 2498) text += `${at} ERROR [payments] card declined ${id}\n`;
      else if (n % 200 === 100) text += `${at} WARN  [search] slow query took=${900 + (n % 97)}ms ${id}\n`;
      else text += `${at} INFO  [orders] POST /orders status=201 took=${10 + (n % 83)}ms ${id}\n`;
    }
    writeSync(fd, text);
  }
  closeSync(fd);
  return path;
}
