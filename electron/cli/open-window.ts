import { spawn } from 'node:child_process';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { FathomError } from '#shared/errors';
import { shellQuote } from '#shared/shell-quote';
import { IO_THREADS } from '../startup/io-threads';
import { STOP_SIGNALS, passOnSignal } from '../startup/stop-signals';
import { hasDisplay, officialElectron, sandboxArguments } from './electron-binary';
import { installedApp } from './installed-app';
import { checkCombining, choiceOf, offsetsOf, type FileFlags } from './options';
import { say } from './terminal';

/** Electron that fails within this time never showed a window, as when a library is missing. */
const START_MS = 5000;

/** Opens files in the desktop window, or in a browser where there can be no window. */
export async function openWindow(given: string[], flags: FileFlags): Promise<void> {
  choiceOf(flags);
  checkCombining(given, flags);
  const names = given.map((name) => (name.startsWith('file://') ? pathOfUrl(name) : name));

  const { binary, missing } = findElectron();
  const problem = binary ? await runElectron(binary, names, flags) : missing;
  if (!problem) return;

  say(`${problem}, so the viewer is served to a browser.`);
  await (await import('./serve')).serve(names, flags);
}

function pathOfUrl(url: string): string {
  try {
    return fileURLToPath(url);
  } catch {
    throw new FathomError('invalid', `${url} is not the URL of a file on this machine.`);
  }
}

function findElectron(): ReturnType<typeof officialElectron> {
  if (!hasDisplay()) return { missing: 'There is no display' };
  const binary = installedApp() ?? process.env.FATHOM_ELECTRON;
  return binary === undefined ? officialElectron() : { binary };
}

/** Where user namespaces are restricted, as on Ubuntu 24.04, the sandbox needs a helper that npm cannot install. */
function causeOf(complaint: string, binary: string): string | undefined {
  if (!/SUID sandbox|No usable sandbox/.test(complaint)) return complaint.trim().split('\n').at(-1);
  const helper = shellQuote(join(dirname(binary), 'chrome-sandbox'), false);
  return `its sandbox needs: sudo chown root ${helper} && sudo chmod 4755 ${helper}`;
}

/** Runs until the window closes, or until a running one has taken over. Returns what kept it from starting, if anything. */
async function runElectron(binary: string, names: string[], flags: FileFlags): Promise<string | undefined> {
  const relay = names.includes('-') ? await (await import('../startup/stdin-relay')).relayStdin() : undefined;
  const values = {
    at: flags.at,
    encoding: flags.encoding,
    'line-ending': flags.lineEnding,
    'record-size': flags.recordSize,
    'header-size': flags.headerSize,
    level: flags.level,
    since: flags.since,
    until: flags.until,
    'log-format': flags.logFormat,
    'time-format': flags.timeFormat,
    offsets:
      flags.clock &&
      offsetsOf(
        names.filter((name) => name !== '-'),
        flags,
      ).join(),
    'stdin-socket': relay?.address,
  };
  const args = [
    ...sandboxArguments(),
    ...(installedApp() ? [] : [join(__dirname, '..')]),
    ...Object.entries(values).flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}=${value}`])),
    ...(flags.where ?? []).map((test) => `--where=${test}`),
    ...(flags.member ?? []).map((name) => `--member=${name}`),
    ...(['follow', 'merge', 'rotated', 'newest'] as const).flatMap((flag) => (flags[flag] ? `--${flag}` : [])),
    ...(flags.cache ? [] : ['--no-cache']),
    '--',
    ...names.map((name) => (name === '-' ? name : resolve(name))),
  ];
  const startedAt = Date.now();
  // Chromium writes much to stderr that is of no use to anyone, so it is shown only when the start fails.
  const child = spawn(binary, args, {
    // Electron's default app may start the I/O threads before `main.ts` can set their number.
    env: { UV_THREADPOOL_SIZE: IO_THREADS, ...process.env, ELECTRON_RUN_AS_NODE: undefined },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let complaint = '';
  child.stderr.on('data', (data: Buffer) => (complaint = (complaint + data.toString()).slice(-2000)));
  let interrupted = false;
  const forward = (signal: NodeJS.Signals): void => {
    interrupted = true;
    passOnSignal(child, signal);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, forward);
  const failure = await new Promise<string | undefined>((done) => {
    child.on('error', (error) => done(error.message));
    child.on('exit', (code, signal) =>
      done(code === 0 ? undefined : causeOf(complaint, binary) || `exit ${code ?? signal}`),
    );
  });
  for (const signal of STOP_SIGNALS) process.off(signal, forward);
  child.stderr.destroy();

  // Of all that, these lines are Fathom's own. After a failure the cause is in the error instead.
  if (!failure) for (const [, message] of complaint.matchAll(/^fathom: (.*)/gm)) say(message!);
  if (interrupted) process.exit();
  if (failure) relay?.cancel();
  await relay?.done;
  if (failure && Date.now() - startedAt > START_MS)
    throw new FathomError('io', `The window closed unexpectedly (${failure}).`);
  return failure && `Electron did not start (${failure})`;
}
