import { cp, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Configuration, FileAssociation } from 'electron-builder';
import { OFFERED_TYPES, OWN_TYPES, type FileType } from '#shared/file-types';
import { CACHE, DIST, ROOT } from './project';

const STAGE = join(CACHE, 'package');
const APP = join(STAGE, 'app');
const INSTALLER_SCRIPT = join(STAGE, 'open-with.nsh');

function association({ extension, mimeType, description }: FileType, rank: string): FileAssociation {
  return { ext: extension, name: `Fathom.${extension}`, description, mimeType, role: 'Viewer', rank };
}

/** electron-builder can only take a type over on Windows. These keys list the app under "Open with" instead. */
function openWithScript(): string {
  const key = 'SHELL_CONTEXT "Software\\Classes\\Applications\\${APP_EXECUTABLE_FILENAME}';
  return [
    '!macro customInstall',
    `  WriteRegStr ${key}\\shell\\open\\command" "" '"$INSTDIR\\\${APP_EXECUTABLE_FILENAME}" -- "%1"'`,
    ...OFFERED_TYPES.map(({ extension }) => `  WriteRegStr ${key}\\SupportedTypes" ".${extension}" ""`),
    '!macroend',
    '!macro customUnInstall',
    `  DeleteRegKey ${key}"`,
    '!macroend\n',
  ].join('\n');
}

/** Lays out what goes into the asar: the bundles, and a manifest with no dependencies. Returns that folder. */
export async function stageApp(): Promise<string> {
  const manifest = JSON.parse(await readFile(join(ROOT, 'package.json'), 'utf8')) as Record<string, unknown>;
  const kept = ['name', 'productName', 'desktopName', 'version', 'description', 'license', 'author', 'main'];
  // A deb must name a home page, and the project has none. `.invalid` is the domain reserved for saying so.
  const homepage = manifest.homepage ?? 'https://fathom.invalid';
  await rm(STAGE, { recursive: true, force: true });
  await mkdir(APP, { recursive: true });
  await cp(DIST, join(APP, 'dist'), { recursive: true });
  await cp(join(ROOT, 'LICENSE'), join(APP, 'LICENSE'));
  await writeFile(
    join(APP, 'package.json'),
    JSON.stringify({ ...Object.fromEntries(kept.map((key) => [key, manifest[key]])), homepage }),
  );
  await writeFile(INSTALLER_SCRIPT, openWithScript());
  return APP;
}

export function builderConfig(electronVersion: string, output: string): Configuration {
  return {
    appId: 'fathom.viewer',
    electronVersion,
    directories: { output },
    // The command and the server run on Node, from the npm package.
    files: ['**/*', '!dist/{fathom,serve,vendor-ws}.cjs'],
    asar: true,
    // Saying that dependencies are taken care of keeps the checkout's node_modules out.
    beforeBuild: () => Promise.resolve(false),
    icon: join(ROOT, 'assets/icon-512.png'),
    electronFuses: {
      runAsNode: false,
      enableNodeOptionsEnvironmentVariable: false,
      enableNodeCliInspectArguments: false,
      enableEmbeddedAsarIntegrityValidation: true,
      onlyLoadAppFromAsar: true,
      // Setting fuses breaks the signature without which an app does not start on Apple silicon.
      resetAdHocDarwinSignature: true,
      // Electron has had this one since version 29.
      ...(parseInt(electronVersion) >= 29 && { grantFileProtocolExtraPrivileges: false }),
    },
    fileAssociations: OWN_TYPES.map((type) => association(type, 'Default')),
    linux: {
      target: ['deb', 'AppImage'],
      executableName: 'fathom',
      category: 'Utility',
      maintainer: 'The Fathom authors',
      syncDesktopName: true,
      mimeTypes: OFFERED_TYPES.map((type) => type.mimeType),
    },
    // The default is `--no-sandbox`.
    appImage: { executableArgs: [] },
    win: { target: 'nsis' },
    nsis: { perMachine: true, include: INSTALLER_SCRIPT },
    mac: {
      target: 'dmg',
      category: 'public.app-category.developer-tools',
      fileAssociations: OFFERED_TYPES.map((type) => association(type, 'Alternate')),
    },
    publish: null,
  };
}
