import { once } from 'node:events';
import { appendFileSync, chmodSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { WebSocket } from 'ws';
import { expect, firstLine, test } from '../support/app';
import { numbered } from '../support/files';

test('serve shows the same viewer: jump, search with a regex, copy, download and follow', async ({ fathom }) => {
  const path = fathom.scratch.file('app.log', numbered(100_000));
  const viewer = await (await fathom.browse(await fathom.serve([path]))).ready();
  await viewer.goTo('70000');
  await expect(viewer.target).toHaveText('line 70000');
  await viewer.find('9{5}$', 'Alt+r');
  await expect(viewer.findBar).toContainText('1 of 1');
  await expect(viewer.current.locator('.match')).toBeVisible();
  await viewer.press('Escape', 'Control+c');
  await expect.poll(() => viewer.page.evaluate(() => navigator.clipboard.readText())).toBe('line 99999\n');

  await viewer.filter('line 1234');
  await viewer.press('Control+s');
  const download = viewer.page.waitForEvent('download');
  await viewer.button('Export…').click();
  expect((await download).suggestedFilename()).toBe('app-export.log');
  expect(readFileSync(await (await download).path(), 'utf8')).toBe(`line 1234\n${numbered(10, undefined, 12340)}`);

  await viewer.press('t', 'f');
  appendFileSync(path, 'more\n');
  await expect(viewer.bottom).toHaveText('more');
});

test('a dropped connection is reported, and the page catches up when it is back', async ({ fathom }) => {
  const path = fathom.scratch.file('app.log', numbered(1000));
  const url = new URL(await fathom.serve([path, '--follow']));
  const sockets: Socket[] = [];
  let up = true;
  const tunnel = createServer((near) => {
    if (!up) return void near.destroy();
    const far = connect(Number(url.port), '127.0.0.1');
    for (const socket of [near, far]) sockets.push(socket.on('error', () => undefined));
    near.pipe(far).pipe(near);
  }).unref();
  await once(tunnel.listen(0, '127.0.0.1'), 'listening');

  const viewer = await fathom.browse(`http://127.0.0.1:${(tunnel.address() as AddressInfo).port}${url.pathname}`);
  await expect(viewer.bottom).toHaveText('line 1000');
  await viewer.command('Theme: dark');
  await expect(viewer.page.locator('html')).toHaveAttribute('data-theme', 'dark');
  await viewer.page.waitForLoadState('networkidle');
  up = false;
  for (const socket of sockets) socket.destroy();
  await viewer.says('The connection to Fathom was lost');
  appendFileSync(path, 'meanwhile\n');
  up = true;
  await expect(viewer.bottom).toHaveText('meanwhile');
  await expect(viewer.page.getByText('The connection to Fathom was lost')).toBeHidden();
  await viewer.goTo('500');
  await expect(viewer.target).toHaveText('line 500');
  fathom.errors = fathom.errors.filter((error) => !error.includes('WebSocket connection'));
  tunnel.close();
});

test('the server refuses a wrong token, host or origin, and paths outside the page', async ({ fathom }) => {
  const url = new URL(await fathom.serve([fathom.scratch.file('app.log', 'text\n')]));
  const status = async (path, headers = {}, method = 'GET') => {
    const [response] = await once(
      request({ host: url.hostname, port: url.port, path, headers, method }).end(),
      'response',
    );
    return response.resume().statusCode;
  };
  expect(url.hostname).toBe('127.0.0.1');
  expect(await status(url.pathname)).toBe(200);
  expect(await status('/')).toBe(403);
  expect(await status(`/${'a'.repeat(url.pathname.length - 2)}/`)).toBe(403);
  expect(await status(url.pathname, { Host: 'other.example' })).toBe(403);
  expect(await status(url.pathname, { Origin: 'http://other.example' })).toBe(403);
  expect(await status(url.pathname, {}, 'POST')).toBe(405);
  expect(await status(`${url.pathname}../fathom.cjs`)).toBe(404);

  const socket = (path, origin?) => new WebSocket(`ws://${url.host}${path}`, { origin });
  await expect(once(socket(`${url.pathname}api`, 'http://other.example'), 'open')).rejects.toThrow('403');
  await expect(once(socket(`${url.pathname}api`), 'open')).rejects.toThrow('403');
  await expect(once(socket('/wrong/api', url.origin), 'open')).rejects.toThrow('403');

  const admitted = socket(`${url.pathname}api`, url.origin);
  await once(admitted, 'open');
  for (const [method, params] of [
    ['pickFiles', {}],
    ['openRecent', { path: fathom.scratch.file('secret', 's') }],
  ]) {
    admitted.send(JSON.stringify({ id: 1, method, params }));
    expect(JSON.parse(String((await once(admitted, 'message'))[0]))).toHaveProperty('failure');
  }
  admitted.close();
});

test('when Electron lacks its sandbox, fathom names the remedy and serves to a browser', async ({ fathom }) => {
  const FATHOM_ELECTRON = fathom.scratch.file('electron', '#!/bin/sh\necho "FATAL: No usable sandbox!" >&2; exit 1\n');
  chmodSync(FATHOM_ELECTRON, 0o755);
  const child = fathom.run([], { env: { ...fathom.env, FATHOM_ELECTRON } });
  expect(String(await once(child.stderr!, 'data'))).toContain(
    `sudo chmod 4755 ${fathom.scratch.path('chrome-sandbox')}`,
  );
  await expect((await fathom.browse(await firstLine(child))).button('Try a sample log')).toBeVisible();
});

test('with no display, fathom says so and serves to a browser', async ({ fathom }) => {
  const child = fathom.run([fathom.scratch.file('app.log', 'text\n')], { env: { ...fathom.env, DISPLAY: '' } });
  const [complaint] = await once(child.stderr!, 'data');
  expect(String(complaint)).toBe('fathom: There is no display, so the viewer is served to a browser.\n');
  await expect((await fathom.browse(await firstLine(child))).top).toHaveText('text');
});
