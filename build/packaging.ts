import { cp, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Configuration, FileAssociation } from 'electron-builder';
import { OFFERED_TYPES, OWN_TYPES, type FileType } from '#shared/file-types';
import { stageCommand } from './command-folder';
import { CACHE, DIST, ROOT } from './project';

const STAGE = join(CACHE, 'package');
const APP = join(STAGE, 'app');
const COMMAND = join(STAGE, 'command');
const INSTALLER_SCRIPT = join(STAGE, 'installer.nsh');

function association({ extension, mimeType, description }: FileType, rank: string): FileAssociation {
  return { ext: extension, name: `Fathom.${extension}`, description, mimeType, role: 'Viewer', rank };
}

/** `installer.nsh`, with the file types in front of it. */
export async function installerScript(): Promise<string> {
  const each = (name: string, types: readonly FileType[]): string[] => [
    `!macro ${name} ACTION`,
    ...types.map(({ extension, description }) => `  !insertmacro \${ACTION} "${extension}" "${description}"`),
    '!macroend',
  ];
  return [
    `!define OWN_EXTENSIONS "${new Intl.ListFormat('en-GB').format(OWN_TYPES.map((type) => `.${type.extension}`))}"`,
    ...each('eachOwnType', OWN_TYPES),
    ...each('eachOfferedType', OFFERED_TYPES),
    await readFile(join(__dirname, 'installer.nsh'), 'utf8'),
  ].join('\n');
}

/** A deb's scripts are electron-builder's own, but link `/usr/bin/fathom` to the command in place of the app. */
async function stageDebScript(name: string): Promise<void> {
  const script = await readFile(require.resolve(`app-builder-lib/templates/linux/${name}.tpl`), 'utf8');
  const app = "'/opt/${sanitizedProductName}/${executable}'";
  if (!script.includes(app)) throw new Error(`electron-builder's ${name} script no longer links ${app}.`);
  await writeFile(
    join(STAGE, name),
    script.replaceAll(app, app.replace('${executable}', 'resources/command/bin/fathom')),
  );
}

/** Lays out what is packaged. Returns the folder that becomes the asar: the bundles, and a manifest with no dependencies. */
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
  await stageCommand(COMMAND);
  await writeFile(INSTALLER_SCRIPT, await installerScript());
  for (const name of ['after-install', 'after-remove']) await stageDebScript(name);
  return APP;
}

export function builderConfig(electronVersion: string, output: string): Configuration {
  const own = OWN_TYPES.map((type) => association(type, 'Default'));
  return {
    appId: 'fathom.viewer',
    electronVersion,
    directories: { output },
    // The command and the server lie beside the asar, with the Node that they run on.
    extraResources: [{ from: COMMAND, to: 'command' }],
    files: ['**/*', '!dist/{fathom,serve,vendor-ws}.*', '!dist/*.v8'],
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
    linux: {
      fileAssociations: own,
      target: ['deb', 'AppImage'],
      executableName: 'fathom',
      category: 'Utility',
      maintainer: 'The Fathom authors',
      syncDesktopName: true,
      mimeTypes: OFFERED_TYPES.map((type) => type.mimeType),
    },
    deb: { afterInstall: join(STAGE, 'after-install'), afterRemove: join(STAGE, 'after-remove') },
    // The default is `--no-sandbox`.
    appImage: { executableArgs: [] },
    win: { target: 'nsis' },
    nsis: { perMachine: true, include: INSTALLER_SCRIPT },
    mac: {
      target: 'dmg',
      category: 'public.app-category.developer-tools',
      fileAssociations: [...own, ...OFFERED_TYPES.map((type) => association(type, 'Alternate'))],
    },
    publish: null,
  };
}
