import { basename, dirname } from 'node:path';
import type { ManyKind } from '#shared/api/results';
import type { Target } from '../open/open-source';
import { unpackedName } from './rotated-names';

/** What the user named, which may stand for several files. */
export type ManySource = Target & {
  /** With its rotated siblings. */
  rotated?: boolean;
  /** Its path is a folder or a wildcard, and it is the newest file there. */
  newest?: boolean;
  hidden?: boolean;
  /** Added to each of its times. */
  offsetMs?: number;
};

export interface ManySpec {
  kind: ManyKind;
  sources: ManySource[];
}

/** What `--merge`, `--rotated` and `--newest` say. */
export interface Combining {
  merge?: boolean;
  rotated?: boolean;
  newest?: boolean;
  /** Of each file's clock, in milliseconds. */
  offsets?: number[];
}

const LABEL_CHARS = 16;

const pathOf = (source: ManySource): string => source.members?.at(-1) ?? ('path' in source ? source.path : source.name);

/** A short name for each source. Those that would have the same get their folder's instead, or else a number. */
export function labelsOf(sources: readonly ManySource[]): string[] {
  const fit = (text: string): string =>
    text.length > LABEL_CHARS ? `${text.slice(0, LABEL_CHARS / 2 - 1)}…${text.slice(-LABEL_CHARS / 2)}` : text;
  const stemOf = (path: string): string =>
    unpackedName(basename(path)).replace(/(?<=.)\.(log|txt|jsonl?|ndjson)(?=$|[-.]\d)/i, '');
  const counts = (labels: string[]): number[] => labels.map((label) => labels.filter((one) => one === label).length);
  const stems = sources.map((source) => fit(stemOf(pathOf(source))));
  const repeats = counts(stems);
  const labels = sources.map((source, i) =>
    repeats[i] === 1 ? stems[i]! : fit(`${basename(dirname(pathOf(source)))}/${stemOf(pathOf(source))}`),
  );
  return counts(labels).map((count, i) =>
    count === 1 ? labels[i]! : `${stems[i]!.slice(0, LABEL_CHARS - 4)}#${i + 1}`,
  );
}

/** For a tab, and for messages. */
export function nameOf({ kind, sources }: ManySpec): string {
  const [first] = sources;
  const own = basename(first ? pathOf(first) : '');
  if (kind === 'set') return first?.newest ? `newest of ${own}` : first?.rotated ? `${own} (rotated)` : own;
  const labels = labelsOf(sources.slice(0, 3));
  const names = sources.length > 3 ? [...labels.slice(0, 2), `${sources.length - 2} more`] : labels;
  return kind === 'merge' ? names.join(' + ') : `all of ${names.join(', ')}`;
}
