import { clockOf, hasLongEntries, isStructured, levelEvidence, type Clock, type DetectedLog } from '#shared/log/format';
import { hasDate } from '#shared/log/timestamp';

const PLAIN: DetectedLog = {
  ...{ name: 'text', title: 'Plain text', layout: { kind: 'text' }, starts: 'every' },
  ...{ levels: { fields: [], evidence: 'none' }, messageFields: [], names: [], choice: {} },
};

/** Where the logs differ in their zones, a time "as written" is one in the first zone that any of them writes. */
function commonClock(clocks: Clock[]): Clock | undefined {
  const first = clocks.find(({ kind }) => kind === 'dated') ?? clocks.find(({ kind }) => hasDate(kind)) ?? clocks[0];
  if (!first || clocks.every(({ zone, mixedZones }) => !mixedZones && zone === first.zone)) return first;
  const written = clocks.find(({ zone, kind }) => zone !== undefined && kind !== 'epoch');
  return { ...first, zone: written?.zone ?? 0, mixedZones: true };
}

/** What can be said of several logs together. Nothing is read by it: each entry is read by its own file's format. */
export function commonFormat(formats: readonly DetectedLog[]): DetectedLog {
  const last = formats.at(-1) ?? PLAIN;
  const isAlike = ({ name, layout }: DetectedLog): boolean =>
    name === last.name && (layout.kind !== 'delimited' || JSON.stringify(layout) === JSON.stringify(last.layout));
  const evidence = (['steady', 'scattered'] as const).find((kind) =>
    formats.some((one) => levelEvidence(one) === kind),
  );
  const layout = formats.some(isStructured) ? { kind: 'json' as const } : PLAIN.layout;
  const like = formats.every(isAlike) ? last : { ...PLAIN, name: 'mixed', title: 'Several formats', layout };
  return {
    ...like,
    starts: !hasLongEntries(like) && formats.some(hasLongEntries) ? 'marked' : like.starts,
    clock: commonClock(formats.flatMap((format) => clockOf(format) ?? [])),
    levels: { ...like.levels, evidence: evidence ?? 'none' },
    names: [...new Set(formats.flatMap(({ names }) => names))],
    choice: last.choice,
    problem: formats.find(({ problem }) => problem)?.problem,
  };
}
