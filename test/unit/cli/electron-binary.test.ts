import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterEach, expect, test } from 'vitest';
import { useCommand } from '../../support/command';
import { ROOT } from '../../support/files';

const fathom = useCommand();
const server = createServer((_, response) => response.writeHead(404).end());
afterEach(() => void server.close());

async function listen() {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `127.0.0.1:${server.address()!['port']}`;
}

/** Asks a copy of Electron's package for its binary, in another process, since this one has the server to run. */
async function whyMissing(env: object) {
  const { scratch } = fathom;
  for (const file of ['install.js', 'package.json', 'checksums.json'])
    cpSync(join(ROOT, 'node_modules/electron', file), scratch.path(`electron/${file}`));
  symlinkSync(join(ROOT, 'node_modules'), scratch.path('node_modules'), 'junction');
  const script = `console.log(require('./electron/cli/electron-binary.ts').officialElectron(process.argv[1]).missing)`;
  const own = Object.entries(process.env).filter(([name]) => !/proxy|electron|npm_config/i.test(name));
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--import', 'tsx', '-e', script, scratch.path('electron')],
    {
      cwd: ROOT,
      env: { ...Object.fromEntries(own), electron_config_cache: scratch.path('cache'), ...env },
    },
  );
  return stdout.trim();
}

test('a download that fails says what the server answered', async () => {
  expect(await whyMissing({ ELECTRON_MIRROR: `http://${await listen()}/` })).toMatch(
    /^Electron could not be downloaded \(Response code 404 \(Not Found\) for http:.*zip\)$/,
  );
});

test('or why it could not be reached', async () => {
  const host = await listen();
  await once(server.close(), 'close');
  expect(await whyMissing({ ELECTRON_MIRROR: `https://${host}/` })).toBe(
    `Electron could not be downloaded (${host} cannot be reached: connect ECONNREFUSED ${host}; behind a proxy, set HTTPS_PROXY)`,
  );
});

test('the download goes by way of HTTPS_PROXY', async () => {
  const host = await listen();
  const tunnels: unknown[] = [];
  server.on('connect', ({ url }, socket) => {
    tunnels.push(url);
    socket.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
  });
  expect(await whyMissing({ ELECTRON_MIRROR: `https://${host}/`, HTTPS_PROXY: `http://${host}` })).toMatch(
    /407.*HTTPS_PROXY/,
  );
  expect(tunnels).toEqual([host]);
});
