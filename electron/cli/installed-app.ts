import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** The binary of the desktop app, if this command came with one from an installer and not from npm. */
export function installedApp(): string | undefined {
  const record = join(__dirname, '../app.txt');
  return existsSync(record) ? resolve(__dirname, '..', readFileSync(record, 'utf8')) : undefined;
}

/** The app's binary waits for a command that it has handed on, and cannot pass on the signal that ends it. */
export function endWithApp(): void {
  const app = Number(process.env.FATHOM_HANDED_ON_BY);
  delete process.env.FATHOM_HANDED_ON_BY;
  if (!app) return;
  const timer = setInterval(() => {
    if (process.ppid === app) return;
    clearInterval(timer);
    process.kill(process.pid, 'SIGTERM');
  }, 200).unref();
}
