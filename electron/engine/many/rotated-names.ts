import { basename, dirname, resolve } from 'node:path';

// The names that loggers and logrotate give to the older parts of a log.

const COMPRESSED = /\.(?:gz|zst|xz|bz2)$/i;
/** A day, with any time and counter after it; or a time since 1970. */
const DATE = String.raw`(?:19|20)\d\d[-_.]?[01]\d[-_.]?[0-3]\d(?:[-_.T]?\d+)*|1\d{9}`;
const EXTENSION = String.raw`\.[A-Za-z]\w{0,6}`;
/** Each has the start of the live file's name, the mark, and the end of that name. */
const SCHEMES = {
  dated: [new RegExp(`^(.+?)[-_.](${DATE})()$`), new RegExp(`^(.+?)[-_.]?(${DATE})(${EXTENSION})$`)],
  numbered: [/^(.+)\.(\d{1,4}|old)()$/, new RegExp(String.raw`^(.+)\.(\d{1,3})(${EXTENSION})$`)],
};

export interface PartName {
  name: string;
  /** The name of the file that is written to. */
  live: string;
  scheme: 'dated' | 'numbered' | 'live';
  /** Within a scheme, the older part has the lower. */
  rank: number[];
}

export const unpackedName = (name: string): string => name.replace(COMPRESSED, '');
export const isCompressedName = (name: string): boolean => COMPRESSED.test(name);

export function readPartName(name: string): PartName {
  const plain = unpackedName(name);
  for (const scheme of ['dated', 'numbered'] as const) {
    const [, start, mark, end] = SCHEMES[scheme].map((regex) => regex.exec(plain)).find(Boolean) ?? [];
    // The last number of an address or a version counts no rotations.
    if (!mark || (scheme === 'numbered' && /\.\d+$/.test(start!))) continue;
    const rank = scheme === 'dated' ? mark.match(/\d+/g)!.map(Number) : [mark === 'old' ? -0.5 : -mark];
    return { name, live: start! + end!, scheme, rank };
  }
  return { name, live: plain, scheme: 'live', rank: [Number(plain === name)] };
}

const SCHEME_ORDER = ['dated', 'numbered', 'live'];

function compare(a: PartName, b: PartName): number {
  const differs = a.rank.findIndex((number, i) => number !== b.rank[i]);
  const byRank = differs < 0 ? a.rank.length - b.rank.length : a.rank[differs]! - (b.rank[differs] ?? -Infinity);
  return SCHEME_ORDER.indexOf(a.scheme) - SCHEME_ORDER.indexOf(b.scheme) || byRank;
}

/** Those of some names that are parts of the same log as one, oldest first. A part that is being compressed comes once. */
export function partsAmong(name: string, names: readonly string[]): PartName[] {
  const { live } = readPartName(name);
  const parts = names.filter((other) => other.startsWith(live.split('.')[0]!)).map(readPartName);
  const isTwin = (part: PartName): boolean =>
    part.scheme !== 'live' && isCompressedName(part.name) && names.includes(unpackedName(part.name));
  return parts.filter((part) => part.live === live && !isTwin(part)).sort(compare);
}

/** A sentence for each gap in the numbers of a set. */
export function gapsIn(parts: readonly PartName[]): string[] {
  const numbered = parts.filter(({ scheme, rank }) => scheme === 'numbered' && Number.isInteger(rank[0]));
  return numbered.flatMap(({ name, rank }, i) => {
    const [older, newer] = [-rank[0]!, -(numbered[i + 1]?.rank[0] ?? 0)];
    const nameOf = (number: number): string => unpackedName(name).replace(/\d+(?=(?:\.[A-Za-z]\w*)?$)/, String(number));
    if (older - newer <= 1) return [];
    return older - newer === 2
      ? `${nameOf(older - 1)} is missing from the set.`
      : `${nameOf(newer + 1)} to ${nameOf(older - 1)} are missing from the set.`;
  });
}

/** Passes the first of the paths that it is asked about in each set. */
export function oncePerSet(): (path: string) => boolean {
  const seen = new Set<string>();
  return (path) => seen.size < seen.add(resolve(dirname(path), readPartName(basename(path)).live)).size;
}
