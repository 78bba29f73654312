import type { Clock, LogFormat } from '#shared/log/format';
import { anyShape } from '#shared/log/time-shapes';
import { clockOfRecords } from './detect-clock';
import { recordsIn, type Hints } from './detect-fields';
import { levelsOfLines } from './detect-levels';
import { FAMILIES, type Family } from './families';
import { firstOf } from './field';
import { bare } from './names';
import { LogReader } from './reader';
import {
  FITTING_SHARE,
  PROBED_LINES,
  joinLines,
  shareOf,
  spread,
  type SampledLine,
  type SampledRecord,
} from './samples';

/** A line that names a level of its own before what looks like a host and a program is some logger's, and no syslog. */
function namesLevelFirst(records: readonly SampledRecord[]): boolean {
  const heads = records.map(({ text, fields }) =>
    text.slice(0, text.length - firstOf(fields, ['message'])!.value.length),
  );
  return levelsOfLines(heads).evidence === 'steady';
}

/** Stands for the stamp in a line, and in a family's regex, which then compiles twenty times faster. */
const ANY_STAMP = '\ue000';

/**
 * The families that some of the lines are like.
 * @param probe The lines that may start an entry.
 */
export function likelyFamilies(clock: Clock | undefined, probe: readonly SampledLine[]): Family[] {
  const reader = new LogReader({ ...bare('text', { kind: 'text' }), clock });
  const lines = probe.map(({ text }) => {
    const stamp = reader.stampIn(text, [], 0);
    return { text, masked: stamp ? text.slice(0, stamp.start) + ANY_STAMP + text.slice(stamp.end) : text };
  });
  const few = [
    ...spread(lines, 6),
    ...spread(
      lines.filter(({ text, masked }) => masked !== text),
      8,
    ),
  ];
  return FAMILIES.filter(({ head, source }) => {
    const first = head ?? source;
    const regex = new RegExp(first.replace('%t', ANY_STAMP));
    return (head ? lines : few).some(({ text, masked }) => regex.test(first.includes('%t') ? masked : text));
  });
}

/**
 * Nothing if too few lines fit the family, unless it was asked for. An envelope's messages are not looked into.
 * @param inLine The clock that the lines have as plain text.
 * @param probe Those of `all` that may start an entry.
 */
export function familyFormat(
  family: Family,
  inLine: Clock | undefined,
  probe: readonly SampledLine[],
  all: readonly SampledLine[],
  hints: Hints,
): LogFormat | undefined {
  const stamp = inLine ? anyShape(inLine.stamps.map(({ shape }) => shape)) : '(?!)';
  const source = family.source.replace('%t', () => stamp);
  const head = family.head?.replace('%t', () => stamp);
  const first = new RegExp(head ?? source);
  const asked = hints.name !== undefined;

  const format = bare(family.name, { kind: 'pattern', source, head, continues: family.continues });
  const continues = new RegExp(family.continues ?? '(?!)');
  const own = probe.filter(({ text }) => !continues.test(text));
  const entries = head
    ? spread(
        joinLines(all, (line) => first.test(line)),
        PROBED_LINES,
      )
    : own;
  const records = recordsIn(format, entries);
  const share = Math.min(records.length / entries.length, head ? 4 * shareOf(own, ({ text }) => first.test(text)) : 1);
  const has = (name: string): boolean => records.some(({ fields }) => firstOf(fields, [name]));
  const field = ['level', 'status'].find(has);
  const fits = share >= FITTING_SHARE && !(family.name === 'syslog' && !field && namesLevelFirst(records));
  if (!asked && !fits) return undefined;

  const hasOwnTime = has('time') && !family.source.includes('%t');
  const clock = hasOwnTime ? clockOfRecords(records, { ...hints, timeField: 'time' }, family.shape) : inLine;
  // The text that a program writes says nothing of how its call went.
  if (family.name === 'strace')
    return { ...format, clock, levels: { fields: [], evidence: 'refused' }, messageFields: ['message'] };
  // A logger that writes requests has a level of its own beside the status.
  const inText = family.wraps || field === 'level' ? undefined : levelsOfLines(records.map(({ text }) => text));
  const { scale, clues } = family;
  return {
    ...format,
    clock: family.wraps && !has('time') ? undefined : clock,
    levels:
      field && inText?.evidence !== 'steady'
        ? { fields: [field], scale, clues, evidence: 'steady' }
        : (inText ?? format.levels),
    messageFields: family.name === 'requests' ? [] : ['message'],
  };
}
