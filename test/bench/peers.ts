import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { findProgram } from '../../build/system-packages';
import type { Bench } from './inputs';
import { withWindow } from './remote-window';

const PATIENCE_MS = 60_000;

/** The bytes that a process and its descendants have read. */
function bytesRead(pid) {
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
  return children.reduce(
    (sum, child) => sum + bytesRead(child),
    Number(/rchar: (\d+)/.exec(readFileSync(`/proc/${pid}/io`, 'utf8'))![1]),
  );
}

/** How long a viewer takes to read so much of the file, which it must before it can number a line there. */
export async function timeToRead(work: string, name: string, commandLine: string, bytes: number, path = '') {
  const start = performance.now();
  const env = { ...process.env, HOME: work, XDG_CONFIG_HOME: work, TERM: 'xterm', LOG: path };
  const child = spawn('script', ['-qec', `stty rows 40 cols 150; exec ${commandLine}`, '/dev/null'], {
    env,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  while (bytesRead(child.pid) < bytes && performance.now() - start < PATIENCE_MS) await sleep(10);
  const ms = performance.now() - start;
  for (const pid of readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8').match(/\d+/g) ?? [])
    process.kill(Number(pid), 'SIGKILL');
  await once(child, 'exit');
  return { ms, name: ms >= PATIENCE_MS ? `${name}, stopped unfinished` : name };
}

export async function benchPeers({ work, report, log }: Bench) {
  const { size } = statSync(log);
  const what = 'Launch to numbered text at 50%';
  const own = await withWindow(
    work,
    [log, '--at', '50%'],
    async (window) => (await window.ask('selector', '.current[data-line]')) - window.startedAt,
  );
  const peers = [
    ['less', 'less -N +50p "$LOG"', size / 2],
    ['glogg', 'glogg "$LOG"', size],
    ['lnav', 'lnav "$LOG"', size],
  ] as const;
  for (const [name, commandLine, bytes] of peers) {
    if (!findProgram(name)) report.skip(what, `${name} is not installed`);
    else {
      const peer = await timeToRead(work, name === 'less' ? '`less -N`' : name, commandLine, bytes, log);
      report.add(what, own, peer.name, peer.ms, 'ms');
    }
  }
}
