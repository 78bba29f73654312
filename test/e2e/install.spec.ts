import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { listPackage } from '@electron/asar';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { validateConfiguration } from 'app-builder-lib/out/util/config/config';
import { build } from 'electron-builder';
import { builderConfig, stageApp } from '../../build/packaging';
import { findProgram } from '../../build/system-packages';
import { ensureTestRuntime } from '../../build/test-runtime';
import { version } from '../../package.json';
import { expect, firstLine, test } from '../support/app';
import { BIN, ROOT, numbered } from '../support/files';
import { packedBy } from '../support/packed';

test.describe.configure({ timeout: 600_000 });

const DEBUGGING = '--remote-debugging-port=0';

test('after desktop install a log opens by its type, and uninstall undoes it', async ({ fathom }) => {
  const { scratch, env } = fathom;
  Object.assign(env, {
    HOME: scratch.folder,
    XDG_DATA_HOME: scratch.path('data'),
    XDG_CONFIG_HOME: scratch.path('config'),
  });
  const run = (command, ...args) => execFileSync(command, args, { env, encoding: 'utf8' }).trim();
  const entry = scratch.path('data/applications/fathom.desktop');
  mkdirSync(scratch.path('data/applications'), { recursive: true });
  scratch.file(
    'data/applications/pad.desktop',
    '[Desktop Entry]\nType=Application\nName=Pad\nExec=true %f\nMimeType=text/plain;\n',
  );
  run('update-desktop-database', scratch.path('data/applications'));
  const textDefault = run('xdg-mime', 'query', 'default', 'text/plain');

  run(process.execPath, BIN, 'desktop', 'install');
  expect(run('desktop-file-validate', entry)).toBe('');
  expect(run('xdg-mime', 'query', 'default', 'text/plain')).toBe(textDefault);
  expect(run('gio', 'mime', 'text/plain')).toContain('fathom.desktop');

  fathom.useObservableElectron();
  const open = (name) =>
    once(fathom.spawn('gio', ['open', scratch.file(name, `in ${name}\n`)], { stdio: 'ignore' }), 'exit');
  await open('my 100% #1.log');
  const viewer = await fathom.attach();
  await expect(viewer.top).toHaveText('in my 100% #1.log');
  for (const name of ['b.jsonl', 'c.ndjson']) {
    await open(name);
    await expect(viewer.top).toHaveText(`in ${name}`);
  }

  run(process.execPath, BIN, 'desktop', 'uninstall');
  expect([entry, scratch.path('data/icons/hicolor/scalable/apps/fathom.svg')].filter(existsSync)).toEqual([]);
  expect(readFileSync(scratch.path('config/mimeapps.list'), 'utf8')).not.toContain('fathom');
});

/** Returns the folder of the app. */
async function buildUnpacked(scratch) {
  const { folder, version } = ensureTestRuntime();
  const electronDist = scratch.path('electron');
  cpSync(folder, electronDist, { recursive: true });
  rmSync(join(electronDist, 'resources/app'), { recursive: true, force: true });
  await build({
    projectDir: await stageApp(),
    config: { ...builderConfig(version, scratch.path('out')), electronDist },
    linux: ['dir'],
  });
  return scratch.path('out/linux-unpacked');
}

test('the unpacked Linux build holds only bundles, has its fuses set, and works', async ({ fathom }) => {
  const { scratch } = fathom;
  const app = await buildUnpacked(scratch);
  const packed = listPackage(join(app, 'resources/app.asar'), { isPack: false });
  expect(packed.filter((path) => !path.startsWith('/dist')).sort()).toEqual(['/LICENSE', '/package.json']);
  const fuses = await getCurrentFuseWire(join(app, 'fathom'));
  const { RunAsNode, EnableNodeOptionsEnvironmentVariable, EnableNodeCliInspectArguments, OnlyLoadAppFromAsar } =
    FuseV1Options;
  const wire = [
    RunAsNode,
    EnableNodeOptionsEnvironmentVariable,
    EnableNodeCliInspectArguments,
    OnlyLoadAppFromAsar,
  ].map((fuse) => fuses[fuse]);
  expect(String.fromCharCode(...wire)).toBe('0001');

  const [code] = await once(fathom.spawn(join(app, 'fathom'), ['print', '--no-sandbox']), 'exit');
  expect(code).toBe(2);

  const log = scratch.file(
    'app.log',
    Buffer.from(
      numbered(500_000, (n) => `café ${n}`),
      'latin1',
    ),
  );
  fathom.spawn(join(app, 'fathom'), ['--no-sandbox', DEBUGGING, log, '--encoding', 'latin1'], { stdio: 'ignore' });
  const viewer = await fathom.attach();
  await expect(viewer.status).toContainText('500,000 lines');
  await viewer.find('é 40{5}$', 'Alt+r');
  await expect(viewer.current).toHaveText('café 400000');
  await expect.poll(() => existsSync(join(scratch.home, 'session.json'))).toBe(true);

  // Its threads find the decoders and the packer inside the asar.
  const packedLog = scratch.file('old.xz', packedBy('xz -0', numbered(3_000_000)));
  fathom.spawn(join(app, 'fathom'), ['--no-sandbox', packedLog], { stdio: 'ignore' });
  await expect(viewer.status).toContainText('3,000,000 lines');
  await viewer.find('line 2999999');
  await expect(viewer.current).toHaveText('line 2999999');
});

test('the unpacked build is the whole command, with no display and no other Node', async ({ fathom }) => {
  const { scratch } = fathom;
  const app = await buildUnpacked(scratch);
  // A deb links it as this does.
  const link = scratch.path('bin/fathom');
  symlinkSync(join(app, 'resources/command/bin/fathom'), link);
  for (const tool of ['dirname', 'readlink']) symlinkSync(findProgram(tool)!, scratch.path(`bin/${tool}`));
  const env = {
    FATHOM_HOME: scratch.home,
    PATH: scratch.path('bin'),
    XDG_DATA_HOME: scratch.path('data'),
    HOME: scratch.folder,
  };
  const log = scratch.file('app.log', numbered(500_000));

  for (const [program, ...switches] of [[link], [join(app, 'fathom'), '--no-sandbox']]) {
    const run = (args, input = '') => {
      const { status, stdout } = spawnSync(program, [...switches, ...args], {
        env,
        input,
        encoding: 'utf8',
        cwd: scratch.folder,
      });
      return [status, stdout];
    };
    expect(run(['--help'])).toEqual([0, expect.stringContaining('Usage: fathom')]);
    expect(run(['--version'])).toEqual([0, `${version}\n`]);
    expect(run(['search', '-n', '^line 40{5}$|absent', log])).toEqual([0, '400000:line 400000\n']);
    expect(run(['search', '-c', 'absent', log])).toEqual([1, '0\n']);
    expect(run(['print', '-', '-n'], 'piped\n')).toEqual([0, '1:piped\n']);
    expect(run(['info', log])).toEqual([0, expect.stringContaining('lines: 500000')]);
    expect(run(['export', log, '--out', 'o', '--force', '--to', '2', '--to-encoding', 'latin1'])).toEqual([0, '']);
    expect(readFileSync(scratch.path('o'), 'utf8')).toBe(numbered(2));
    expect(run(['desktop', 'install'])[0]).toBe(0);
    expect(readFileSync(scratch.path('data/applications/fathom.desktop'), 'utf8')).toContain(
      `Exec=${app}/fathom -- %F`,
    );

    const server = fathom.spawn(program, [...switches, 'serve', '--no-open', log], { env });
    const url = await firstLine(server);
    expect(await (await fetch(url)).text()).toContain('<title>Fathom</title>');
    server.kill();
    await expect
      .poll(() =>
        fetch(url).then(
          () => 'serving',
          () => 'ended',
        ),
      )
      .toBe('ended');
  }

  // What "Copy location" gives opens that line.
  fathom.spawn(join(app, 'fathom'), ['--no-sandbox', DEBUGGING, scratch.file('other.log', 'other\n')], {
    stdio: 'ignore',
  });
  const viewer = await fathom.attach();
  await expect(viewer.top).toHaveText('other');
  expect(await once(fathom.spawn('sh', ['-c', `fathom ${log} --at 4321`]), 'exit')).toEqual([0, null]);
  await expect(viewer.target).toHaveText('line 4321');
});

test('the configuration of the other targets fits electron-builder’s schema', async () => {
  const config = builderConfig('45.0.0', 'release');
  const validate = (candidate) => validateConfiguration(candidate, { isEnabled: false } as never);
  await expect(validate(config)).resolves.toBeUndefined();
  await expect(validate({ ...config, nsis: { ...config.nsis, nonsense: true } })).rejects.toThrow();
  expect([config.linux!.target, config.win!.target, config.mac!.target]).toEqual([['deb', 'AppImage'], 'nsis', 'dmg']);
});

for (const origin of ['tarball', 'git URL']) {
  test(`installed from a ${origin}, fathom opens the window, or else a browser`, async ({ fathom }) => {
    const { scratch } = fathom;
    const [source, user] = [scratch.path('source'), scratch.path('user')];
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
    );
    const run = (cwd, command, ...args) =>
      execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' }).trim();
    mkdirSync(source);
    mkdirSync(user);
    for (const file of run(ROOT, 'git', 'ls-files', '-co', '--exclude-standard').split('\n')) {
      if (existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(source, file));
    }
    let spec = `git+file://${source}`;
    if (origin === 'tarball') {
      cpSync(join(ROOT, 'node_modules'), join(source, 'node_modules'), { recursive: true, verbatimSymlinks: true });
      spec = join(source, run(source, 'npm', 'pack', '--silent').split('\n').at(-1)!);
    } else {
      run(source, 'git', 'init');
      run(source, 'git', 'add', '.');
      run(source, 'git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', 'commit', '-m', 'Copy');
    }
    scratch.file('user/package.json', '{}');
    run(user, 'npm', 'install', '--prefer-offline', spec);
    rmSync(source, { recursive: true });

    const bin = join(user, 'node_modules/.bin/fathom');
    const log = scratch.file('app.log', numbered(300_000));
    expect(run(user, bin, 'search', '-n', '30{5}', log)).toBe('300000:line 300000');

    const withoutElectron = fathom.spawn(bin, [log], {
      env: { ...fathom.env, FATHOM_ELECTRON: scratch.path('absent') },
    });
    await expect((await fathom.browse(await firstLine(withoutElectron))).top).toHaveText('line 1');

    fathom.useObservableElectron();
    fathom.spawn(bin, [log, '--at', '-1']);
    await expect((await fathom.attach()).bottom).toHaveText('line 300000');
  });
}
