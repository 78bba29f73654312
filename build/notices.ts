import { readFile, readdir, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { DIST, ROOT } from './project';

/** Bundling drops the licences of the libraries and the font, so they are gathered into one file that ships with them. */
export async function writeNotices(inputs: string[]): Promise<void> {
  const folders = inputs.flatMap(
    (input) => /^[^\0]*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input.replaceAll('\\', '/'))?.[0] ?? [],
  );
  const notices = [...new Set(folders.map((folder) => resolve(ROOT, folder)))].sort().map(async (folder) => {
    const { name, version, license } = JSON.parse(await readFile(join(folder, 'package.json'), 'utf8')) as Record<
      string,
      string
    >;
    const file = (await readdir(folder)).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? await readFile(join(folder, file), 'utf8') : ''}`;
  });
  await writeFile(join(DIST, 'THIRD-PARTY-NOTICES.txt'), (await Promise.all(notices)).join(`\n${'-'.repeat(80)}\n`));
}
