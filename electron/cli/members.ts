import { cancelled, isCancelled } from '#shared/errors';
import { escapeJsonControls } from '#shared/text/escapes';
import { onOneLine, type Archive } from '#engine/archive/archive';
import { notAnArchive } from '#engine/open/layers';
import { withInput } from './input';
import type { FileFlags } from './options';
import { output } from './output';

export interface MembersFlags extends FileFlags {
  json?: boolean;
}

export async function members(name: string, flags: MembersFlags): Promise<void> {
  const atArchive = async (archive: Archive): Promise<void> => {
    await archive.list();
    await archive.supply.reach(Infinity);
    const lines = archive.members.map(({ name: member, size }) =>
      flags.json ? escapeJsonControls(JSON.stringify({ name: member, size })) : `${size}\t${onOneLine(member)}`,
    );
    await output(lines.map((line) => `${line}\n`).join(''));
    // No member is to be opened.
    throw archive.failure ?? archive.supply.failure ?? cancelled();
  };
  const refuse = (): never => {
    throw notAnArchive(flags.member?.at(-1) ?? name);
  };
  await withInput([name], flags, refuse, { atArchive }).catch(
    (error: Error) => isCancelled(error) || Promise.reject(error),
  );
}
