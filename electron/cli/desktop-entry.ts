import { execFile } from 'node:child_process';
import { copyFile, readFile, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import writeFileAtomic from 'write-file-atomic';
import { FathomError } from '#shared/errors';
import { OFFERED_TYPES, OWN_TYPES } from '#shared/file-types';
import { makeFolder } from '#engine/base/make-folder';
import { ioError, systemCode } from '#engine/source/io-error';
import { installedApp } from './installed-app';
import { withDefault, withoutEntry } from './mime-apps';
import { output } from './output';
import { say } from './terminal';

const ENTRY = 'fathom.desktop';

interface Places {
  data: string;
  entry: string;
  icon: string;
  types: string;
  associations: string;
}

function places(): Places {
  if (process.platform !== 'linux')
    throw new FathomError('unsupported', 'This is for Linux; elsewhere the installer registers Fathom.');
  const data = process.env.XDG_DATA_HOME || join(homedir(), '.local/share');
  return {
    data,
    entry: join(data, 'applications', ENTRY),
    icon: join(data, 'icons/hicolor/scalable/apps/fathom.svg'),
    types: join(data, 'mime/packages/fathom.xml'),
    associations: join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'mimeapps.list'),
  };
}

/** One argument of an Exec line. The specification quotes it first, and then escapes the line as a string. */
function execArgument(text: string): string {
  const quoted = /^[\w/.@+-]+$/.test(text) ? text : `"${text.replace(/["`$\\]/g, '\\$&')}"`;
  return quoted.replaceAll('\\', '\\\\').replaceAll('\n', '\\n').replaceAll('%', '%%');
}

/** An AppImage is mounted in another place at each start, so it is named by its own file. */
function program(): string[] {
  const app = installedApp();
  return app ? [process.env.APPIMAGE ?? app] : [process.execPath, join(__dirname, 'fathom.cjs')];
}

function entryText(offered: readonly string[]): string {
  return `[Desktop Entry]
Type=Application
Name=Fathom
GenericName=Log Viewer
Comment=View, follow and search text files of any size
Exec=${program().map(execArgument).join(' ')} -- %F
Icon=fathom
Terminal=false
Categories=Utility;TextTools;
Keywords=log;tail;viewer;
StartupWMClass=fathom
MimeType=${[...OWN_TYPES.map((type) => type.mimeType), ...offered].join(';')};
`;
}

function typesText(): string {
  const types = OWN_TYPES.map(
    ({ mimeType, description, extension }) =>
      `  <mime-type type="${mimeType}"><comment>${description}</comment><sub-class-of type="text/plain"/><glob pattern="*.${extension}"/></mime-type>\n`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">\n${types.join('')}</mime-info>\n`;
}

async function run(command: string, args: string[]): Promise<string | undefined> {
  return promisify(execFile)(command, args).then(
    ({ stdout }) => stdout.trim(),
    () => undefined,
  );
}

async function editAssociations(path: string, edit: (text: string) => string): Promise<void> {
  const text = await readFile(path, 'utf8').catch((error: unknown) => {
    if (systemCode(error) !== 'ENOENT') throw error;
    return '';
  });
  if (edit(text) !== text) await writeFileAtomic(path, edit(text));
}

async function refreshDatabases({ data }: Places): Promise<boolean> {
  const results = [
    await run('update-mime-database', [join(data, 'mime')]),
    await run('update-desktop-database', [join(data, 'applications')]),
  ];
  return !results.includes(undefined);
}

export async function install(): Promise<void> {
  const to = places();
  const offered = OFFERED_TYPES.map((type) => type.mimeType);
  // An entry of the user's own outranks the system's, so what opens these types now is pinned before ours is added.
  const current = await Promise.all(offered.map((type) => run('xdg-mime', ['query', 'default', type])));
  const pin = (text: string, type: string, i: number): string =>
    current[i] && current[i] !== ENTRY && !text.includes(`${type}=${current[i]}`)
      ? withDefault(text, [type], current[i])
      : text;
  try {
    for (const path of [to.entry, to.icon, to.types, to.associations]) await makeFolder(dirname(path));
    await copyFile(join(__dirname, 'icon.svg'), to.icon);
    await writeFile(to.types, typesText());
    await writeFile(to.entry, entryText(offered));
    await editAssociations(to.associations, (text) =>
      withDefault(
        offered.reduce(pin, text),
        OWN_TYPES.map((type) => type.mimeType),
        ENTRY,
      ),
    );
  } catch (error) {
    throw ioError('install the desktop entry', error);
  }
  if (!(await refreshDatabases(to)))
    say('Install shared-mime-info and desktop-file-utils, then run this again, for file managers to notice.');
  await output(`Installed ${to.entry}\n`);
}

export async function uninstall(): Promise<void> {
  const from = places();
  try {
    for (const path of [from.entry, from.icon, from.types]) await rm(path, { force: true });
    await editAssociations(from.associations, (text) => withoutEntry(text, ENTRY));
  } catch (error) {
    throw ioError('remove the desktop entry', error);
  }
  await refreshDatabases(from);
  await output(`Removed ${from.entry}\n`);
}
