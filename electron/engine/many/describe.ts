import type { ManyStatus, SourceInfo } from '#shared/api/results';
import { FathomError, messageFor } from '#shared/errors';
import { clockOf } from '#shared/log/format';
import { formatZone } from '#shared/log/calendar';
import { plural } from '#shared/quantities';
import { shortNameOf, type Chosen } from './choose-parts';
import type { Placed } from './layout';
import type { Group } from './roster';
import { labelsOf } from './spec';

// What the user is told of many files.

/** A sentence for each file that is not shown. */
export function problemsOf(groups: readonly Group[], { leftOut }: Chosen): string[] {
  return [...groups.flatMap(({ source, problems }) => (source.hidden ? [] : problems)), ...leftOut.values()];
}

/** What merely lies in a folder or an archive need not be a log. */
export function failureOf(groups: readonly Group[], { leftOut }: Chosen): FathomError | undefined {
  let [lacking, all] = [0, 0];
  for (const { parts, problems, found } of groups) {
    lacking += problems.length + parts.filter((part) => part.failure ?? (leftOut.has(part) && !found)).length;
    all += problems.length + parts.length;
  }
  return lacking > 0
    ? new FathomError('io', `${lacking} of ${plural(all, 'file')} could not be read in full.`)
    : undefined;
}

export function countsOf(placed: readonly Placed[]): Pick<ManyStatus, 'files' | 'labelChars' | 'guesses'> {
  return {
    files: placed.length,
    labelChars: Math.max(0, ...placed.map(({ origin }) => origin.label.length)),
    guesses: new Set(placed.flatMap(({ clock, origin }) => (clock?.guess ? origin.source : []))).size,
  };
}

export function describeSources(groups: readonly Group[], { wanted, leftOut }: Chosen): SourceInfo[] {
  const labels = labelsOf(groups.map(({ source }) => source));
  return groups.map(({ source, parts, problems }, i) => {
    const last = wanted.findLast(({ file }) => file.source === source);
    const format = last?.file.shown.log.known;
    const zone = format && clockOf(format)?.zone;
    return {
      label: labels[i]!,
      name: [('path' in source && source.path) || source.name, ...(source.members ?? [])].join(' › '),
      hidden: source.hidden ?? false,
      offsetMs: source.offsetMs ?? 0,
      format: format?.title,
      zone: zone === undefined ? undefined : `UTC${zone === 0 ? '' : formatZone(zone)}`,
      guess: last?.clock?.guess,
      parts: parts.map((part) => ({ name: shortNameOf(part), isReady: part.isReady })),
      problems: [
        ...problems,
        ...parts.flatMap((part) => leftOut.get(part) ?? (part.failure ? messageFor(part.failure) : [])),
      ],
    };
  });
}
