import { execFileSync } from 'node:child_process';
import { beforeEach, describe, expect, test } from 'vitest';
import { builderConfig, installerScript } from '../../build/packaging';
import { WINE, useWindows, windowsPath } from '../support/windows';

const CLASSES = 'HKLM\\Software\\Classes';
const ENVIRONMENT = 'HKLM\\SYSTEM\\CurrentControlSet\\Control\\Session Manager\\Environment';

test('electron-builder is given no type to take on Windows', () => {
  const config = builderConfig('45.0.0', 'release');
  expect([config.fileAssociations, config.win!.fileAssociations]).toEqual([undefined, undefined]);
});

if (!WINE) console.warn('The installer’s script is not run: it would change the registry of this machine.');

describe.runIf(WINE)('the installer’s script, in an installer that does nothing else', () => {
  const windows = useWindows();
  const reg = async (...args) => (await windows.start('reg', args).exit).out;
  const read = async (key, ...value) => /REG_\w+ +(.*?)\r?$/m.exec(await reg('query', key, ...value))?.[1];
  const owner = (extension) => read(`${CLASSES}\\.${extension}`, '/ve');
  const setOwner = (name) => reg('add', `${CLASSES}\\.log`, '/ve', '/d', name, '/f');
  const install = (...flags) => windows.start('add.exe', ['/S', ...flags]).exit;
  const uninstall = (...flags) =>
    windows.start('uninstall.exe', ['/S', ...flags, `_?=${windowsPath(windows.scratch.folder)}`]).exit;

  beforeEach(async () => {
    const section = (name, body) => `Section "${name}"\nSetShellVarContext all\nSetRegView 64\n${body}\nSectionEnd`;
    const script = [
      'Target amd64-unicode\nOutFile add.exe\nPage instfiles\nUninstPage instfiles\n!define APP_EXECUTABLE_FILENAME Fathom.exe',
      await installerScript(),
      section('install', 'StrCpy $INSTDIR $EXEDIR\nWriteUninstaller uninstall.exe\n!insertmacro customInstall'),
      section('Uninstall', '!insertmacro customUnInstall'),
    ];
    execFileSync('makensis', ['-WX', '-V2', windows.scratch.file('setup.nsi', script.join('\n'))], {
      stdio: 'inherit',
    });
    await setOwner('OtherViewer');
  });

  test('takes no type unless it is told to, offers itself for them, and puts the command on the path', async () => {
    const path = () => read(ENVIRONMENT, '/v', 'Path');
    const before = await path();
    await install();
    await install();
    expect(await owner('log')).toBe('OtherViewer');
    expect(await reg('query', `${CLASSES}\\.log\\OpenWithProgids`)).toContain('Fathom.log');
    expect(await path()).toBe(`${before};${windowsPath(windows.scratch.path('resources/command/bin'))}`);
    await uninstall();
    expect([await owner('log'), await path()]).toEqual(['OtherViewer', before]);
    expect(await reg('query', `${CLASSES}\\.log\\OpenWithProgids`)).not.toContain('Fathom');
  });

  test('gives back what it was told to take, also after an upgrade', async () => {
    await install('/ASSOCIATE');
    await uninstall('--updated');
    await install();
    expect([await owner('log'), await owner('jsonl')]).toEqual(['Fathom.log', 'Fathom.jsonl']);
    await uninstall();
    expect(await owner('log')).toBe('OtherViewer');
    expect(await owner('jsonl')).not.toContain('Fathom');
  });

  test('leaves a type with whoever has taken it since', async () => {
    await install('/ASSOCIATE');
    await setOwner('Newcomer');
    await uninstall();
    expect(await owner('log')).toBe('Newcomer');
  });

  test('gives back a type that was taken with no record of its owner', async () => {
    await setOwner('Fathom.log');
    await install();
    expect(await owner('log')).toBe('txtfile');
    await uninstall();
  });
});
