import { basename } from 'node:path';
import type { ManyKind } from '#shared/api/results';
import { clocksOf } from './clocks';
import type { Wanted } from './layout';
import type { PartFile } from './part-file';
import type { Group } from './roster';
import { labelsOf } from './spec';

export interface Chosen {
  wanted: Wanted[];
  /** The files that are ready and cannot be shown, each with the reason. */
  leftOut: Map<PartFile, string>;
  /** Those that should be unpacked or converted now. */
  due: PartFile[];
}

export const shortNameOf = ({ target, isNameless }: PartFile): string =>
  basename(target.members?.at(-1) ?? target.name) + (isNameless ? ' (replaced)' : '');

/** A set has no gaps. A window shows it from the newest part back, and a command reads it from the oldest on. */
function ofSet(parts: PartFile[], patient: boolean): Pick<Chosen, 'due'> & { shown: PartFile[] } {
  const unready = parts.filter(({ isReady }) => !isReady);
  if (patient) return { shown: parts.slice(0, parts.indexOf(unready[0]!) + 1 || undefined), due: unready.slice(0, 2) };
  const gap = unready.findLast((part) => part !== parts.at(-1));
  return { shown: parts.slice(parts.indexOf(gap!) + 1), due: unready.slice(-2) };
}

/** Which files can be shown as things stand. */
export async function chooseParts(kind: ManyKind, groups: readonly Group[], patient: boolean): Promise<Chosen> {
  const labels = labelsOf(groups.map(({ source }) => source));
  const parts = groups.flatMap((group) => (group.source.hidden ? [] : group.parts));
  const { shown, due } =
    kind === 'set' ? ofSet(parts, patient) : { shown: parts, due: parts.filter(({ isReady }) => !isReady) };
  const written = shown.filter(({ isEmpty }) => !isEmpty);
  const clocks = kind === 'merge' ? await clocksOf(written) : [];
  const archives = new Set(parts.flatMap(({ target }) => (target.members ? target.name : [])));
  const pathOf = ({ target: { name, members } }: PartFile): string =>
    members && archives.size === 1 ? members.join('/') : [name, ...(members ?? [])].join('/');
  const leftOut = new Map<PartFile, string>();
  const wanted = written.flatMap((file, i): Wanted[] => {
    const source = groups.findIndex((group) => group.source === file.source);
    const name = shortNameOf(file);
    const isBinary = kind !== 'set' && file.file.text.format.binary;
    const problem = isBinary ? `${name} is a binary file, so it is left out.` : clocks[i]?.problem;
    if (problem && file.isReady) leftOut.set(file, problem);
    return problem
      ? []
      : [{ file, path: pathOf(file), clock: clocks[i], origin: { name, source, label: labels[source]! } }];
  });
  for (const file of shown) file.isLate ||= file.isReady && (file.isEmpty || leftOut.has(file));
  return { wanted, leftOut, due };
}
