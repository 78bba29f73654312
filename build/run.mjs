// Installs the dependencies if they are missing or out of date, then runs one task from `build/tasks`.
// This is the one file in plain JavaScript, since it has to run before there is a compiler.
import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = join(dirname(fileURLToPath(import.meta.url)), '..');
const [task, ...args] = process.argv.slice(2);

const stamp = join(root, 'node_modules', '.fathom-installed');
const wanted = createHash('sha256')
  .update(readFileSync(join(root, 'package-lock.json')))
  .digest('hex');
const current = existsSync(stamp)
  ? readFileSync(stamp, 'utf8') === wanted
  : existsSync(join(root, 'node_modules', 'tsx'));
if (!current) {
  // Standard output is left to the task: its first line may be a URL that a script is waiting for.
  const options = { cwd: root, stdio: ['ignore', 2, 2], shell: process.platform === 'win32' };
  if (spawnSync('npm', ['ci', '--ignore-scripts', '--include=dev', '--loglevel=error'], options).status !== 0)
    process.exit(1);
}
writeFileSync(stamp, wanted);

const loader = pathToFileURL(join(root, 'node_modules', 'tsx', 'dist', 'loader.mjs')).href;
const child = spawn(process.execPath, ['--import', loader, join(root, 'build', 'tasks', `${task}.ts`), ...args], {
  stdio: 'inherit',
});
// On Windows the console gives Ctrl+C to the task too, and to pass it on would kill the task before Fathom has saved.
for (const signal of ['SIGINT', 'SIGTERM'])
  process.on(signal, () => process.platform === 'win32' || child.kill(signal));
child.on('exit', (code) => process.exit(code ?? 1));
