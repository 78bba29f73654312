import type { SourceInfo } from '#shared/api/results';
import { clockOf } from '#shared/log/format';
import { formatZone } from '#shared/log/calendar';
import { shortNameOf, type Chosen } from './choose-parts';
import type { Group } from './roster';
import { labelsOf } from './spec';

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
      problems: [...problems, ...parts.flatMap((part) => leftOut.get(part) ?? part.failure?.message ?? [])],
    };
  });
}
