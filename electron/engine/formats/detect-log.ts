import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import type { Clock, DetectedLog, LogChoice, LogFormat } from '#shared/log/format';
import { syntaxProblem } from '#shared/search/pattern';
import { clockOfLines } from './detect-clock';
import { familyFormat, likelyFamilies } from './detect-family';
import { namesOf, recordsIn, withFields, type Hints } from './detect-fields';
import { levelsOfLines } from './detect-levels';
import { preambleOf } from './detect-preamble';
import { declaredTable, detectTable, type TableLayout } from './detect-table';
import { Entry } from './entry';
import { FAMILIES, type Family } from './families';
import { firstOf, type Field } from './field';
import { readJson } from './json-fields';
import { FORMAT_TITLES, bare } from './names';
import { STARTS_LOGFMT, STARTS_LTSV, readLogfmt } from './pairs';
import { CONTINUES, IN_TRACE, LIKE_STAMP, LogReader } from './reader';
import { FITTING_SHARE, PROBED_LINES, joinLines, joinQuoted, shareOf, spread, type SampledLine } from './samples';

export interface FileFacts {
  name: string;
  modifiedAt: number;
}

const MAX_LAYERS = 3;
const MIN_LONG_ENTRIES = 3;

/** Whether lines from one end of a file hold enough entries to tell their format by. */
export function showsFormat(lines: readonly SampledLine[]): boolean {
  const stamped = lines.filter(({ text }) => LIKE_STAMP.test(text)).length;
  return (stamped || lines.filter(({ text }) => !CONTINUES.test(text)).length) >= MIN_LONG_ENTRIES;
}

/** The format of a file, from lines in file order. It throws if the choice cannot be met. */
export function detectLog(lines: readonly SampledLine[], file: FileFacts, choice: LogChoice = {}): DetectedLog {
  const { name } = choice;
  if (name !== undefined && !Object.hasOwn(FORMAT_TITLES, name)) {
    throw new FathomError(
      'invalid',
      `"${name}" is not a log format: use ${Object.keys(FORMAT_TITLES).join(', ')}, or the name of a saved one.`,
    );
  }
  const format = detectLayer(
    lines,
    { ...choice, modifiedAt: file.modifiedAt },
    /\.[ct]sv(\.(gz|zst|xz|bz2|zip))?$/i.test(file.name),
  );
  return { ...format, names: namesOf(format, lines), choice };
}

/** @param wrapped What kind of envelope the lines came out of, how many, and whether it names several containers. */
function detectLayer(
  all: readonly SampledLine[],
  hints: Hints,
  namedTable: boolean,
  wrapped?: { kind: Family['wraps']; depth: number; shared: boolean },
): LogFormat {
  const { name } = hints;
  const unindented = all.filter(({ text }) => !CONTINUES.test(text));
  const probe = spread(unindented, PROBED_LINES);
  const depth = wrapped?.depth ?? 0;
  const fits = (own: string[], test: (line: string) => boolean, among = probe): boolean =>
    name === undefined
      ? hints.pattern === undefined && shareOf(among, ({ text }) => test(text)) >= FITTING_SHARE
      : own.includes(name);

  const format = ((): LogFormat => {
    if (name === 'plain')
      return { ...bare('plain', { kind: 'text' }), starts: 'every', levels: { fields: [], evidence: 'refused' } };
    const indented = name === undefined || name === 'json' ? indentedJson(all, probe) : undefined;
    if (indented && hints.pattern === undefined) return jsonFormat(indented, all, hints, depth);
    // Elasticsearch goes on to further lines for a stack trace, and each starts with a quote.
    const unquoted = probe.filter(({ text }) => !text.startsWith('"'));
    if (fits(['json', 'docker', 'journald'], (line) => /^\{\s*"/.test(line), unquoted))
      return jsonFormat(probe, all, hints, depth);
    if (fits(['ltsv'], (line) => STARTS_LTSV.test(line)))
      return withFields(bare('ltsv', { kind: 'ltsv' }), probe, hints);
    if (fits(['logfmt'], isLogfmt)) return withFields(bare('logfmt', { kind: 'logfmt' }), probe, hints);
    if (hints.pattern !== undefined) return ownFormat(probe, hints);
    const table = wrapped ? undefined : tableFormat(all, hints, namedTable);
    if (table) return table;

    const steady = clockOfLines(probe, hints);
    // Entries may be so long that their first lines are few among the rest.
    const few = steady || !LIKE_STAMP.test(all[0]?.text ?? '') ? [] : all.filter(({ text }) => LIKE_STAMP.test(text));
    const clock =
      steady ?? (few.length >= MIN_LONG_ENTRIES ? clockOfLines(spread(few, PROBED_LINES), hints) : undefined);
    const heads = clock ? stampedAmong(steady ? probe : few, clock) : probe;
    const candidates =
      name === undefined
        ? likelyFamilies(clock, steady || !clock ? probe : heads).filter(
            ({ wraps }) => !wraps || depth < MAX_LAYERS - 1,
          )
        : FAMILIES.filter((family) => family.name === name);
    for (const family of candidates) {
      const found = familyFormat(
        family,
        clock,
        family.wraps === 'container' || family.head ? probe : heads,
        all,
        hints,
      );
      if (found) return family.wraps ? wrapping(found, family.wraps, all, hints, depth) : found;
    }
    return textFormat(clock, heads, all, wrapped?.kind);
  })();

  // Out of an envelope come the lines of several programs, and one's entries must not swallow the others'.
  if (!wrapped || format.starts !== 'marked') return format;
  const reader = new LogReader({ ...format, inner: undefined });
  const alone =
    wrapped.kind === 'container' && !wrapped.shared && shareOf(probe, ({ text }) => reader.startsEntry(text)) >= 0.75;
  return alone ? format : { ...format, starts: looseStarts(all, wrapped.kind) };
}

/** The records of a log that writes each over several lines. One alone is a document. */
function indentedJson(all: readonly SampledLine[], probe: readonly SampledLine[]): SampledLine[] | undefined {
  const opens = (line: string): boolean => line === '{';
  const many = probe.length > 1 && shareOf(probe, ({ text }) => opens(text)) >= FITTING_SHARE;
  return many ? spread(joinLines(all, opens), PROBED_LINES) : undefined;
}

function isLogfmt(line: string): boolean {
  const fields: Field[] = [];
  return STARTS_LOGFMT.test(line) && (readLogfmt(line, line.length, fields) ? fields.length >= 2 : fields.length >= 4);
}

function looseStarts(all: readonly SampledLine[], wrapped: Family['wraps']): LogFormat['starts'] {
  const traced = all.some(({ text }) => IN_TRACE.test(text) && /\sat \S.*[:(]|File ".*", line|#011at /.test(text));
  return traced || wrapped === 'container' ? 'untraced' : 'every';
}

function stampedAmong(lines: SampledLine[], clock: Clock): SampledLine[] {
  const reader = new LogReader({ ...bare('text', { kind: 'text' }), clock });
  return lines.filter(({ text }) => reader.hasOwnStamp(text));
}

function textFormat(
  clock: Clock | undefined,
  heads: SampledLine[],
  all: readonly SampledLine[],
  wrapped: Family['wraps'],
): LogFormat {
  const levels = levelsOfLines(heads.map(({ text }) => text));
  const marked = clock !== undefined || levels.evidence === 'steady';
  if (!marked) return { ...bare('plain', { kind: 'text' }), clock, levels, starts: looseStarts(all, wrapped) };
  const format = { ...bare('text', { kind: 'text' }), clock, levels };
  const reader = new LogReader(format);
  const messages = spread(heads, PROBED_LINES / 3).map(({ text }) => new Entry(reader, text).message!);
  const preamble = preambleOf(messages.flatMap(({ start, value }) => (start > 0 && value) || []));
  return { ...format, layout: { kind: 'text', preamble } };
}

function jsonFormat(probe: SampledLine[], all: readonly SampledLine[], hints: Hints, depth: number): LogFormat {
  const has = (...names: string[]): boolean =>
    shareOf(spread(probe, 10), ({ text }) => {
      const fields: Field[] = [];
      readJson(text, 0, fields, 0);
      return names.every((name) => firstOf(fields, [name]));
    }) >= FITTING_SHARE;
  const name =
    hints.name ??
    (depth > 0
      ? 'json'
      : has('log', 'stream')
        ? 'docker'
        : has('MESSAGE', '__REALTIME_TIMESTAMP')
          ? 'journald'
          : 'json');
  const format = withFields(bare(name, { kind: 'json' }), probe, hints);
  if (name === 'json') return format;
  return wrapping(
    { ...format, messageFields: [name === 'docker' ? 'log' : 'MESSAGE'] },
    name === 'docker' ? 'container' : 'system',
    all,
    hints,
    depth,
  );
}

function wrapping(
  format: LogFormat,
  kind: Family['wraps'],
  all: readonly SampledLine[],
  hints: Hints,
  depth: number,
): LogFormat {
  const reader = new LogReader(format);
  const lines = spread(all, 2 * PROBED_LINES).flatMap(({ offset, text }) => {
    const wrapped = reader.wrappedIn(text);
    return wrapped === undefined ? [] : [{ offset, text: wrapped }];
  });
  const containers = recordsIn(format, format.layout.kind === 'pattern' ? spread(all, PROBED_LINES) : []).map(
    ({ fields }) => firstOf(fields, ['container'])?.value,
  );
  const { modifiedAt, order, year, zone, timeFormat } = hints;
  const inner = detectLayer(
    lines,
    { modifiedAt, order, year, zone, timeFormat: format.clock ? undefined : timeFormat },
    false,
    { kind, depth: depth + 1, shared: new Set(containers).size > 1 },
  );
  const telling = inner.layout.kind !== 'text' && inner.name !== 'timestamps';
  return { ...format, inner, title: telling ? `${inner.title} in ${format.title}` : format.title };
}

function tableFormat(all: readonly SampledLine[], hints: Hints, named: boolean): LogFormat | undefined {
  const { name } = hints;
  if (name !== undefined && !['csv', 'tsv', 'w3c'].includes(name)) return undefined;
  const declared = name === undefined || name === 'w3c' ? declaredTable(all) : undefined;
  const layout: TableLayout | undefined =
    declared ??
    (name === 'w3c' ? undefined : detectTable(all, named || name !== undefined, name === 'tsv' ? ['\t'] : undefined));
  if (!layout) return undefined;
  const format = bare(declared ? 'w3c' : layout.delimiter === '\t' ? 'tsv' : 'csv', layout);
  const records = declared ? all : joinQuoted(all, layout.delimiter);
  return withFields({ ...format, starts: declared ? 'every' : 'unquoted' }, spread(records, PROBED_LINES), hints);
}

/** The user's own pattern. Its groups are read as any other fields are. */
function ownFormat(probe: SampledLine[], hints: Hints): LogFormat {
  const source = hints.pattern!.replaceAll('(?P<', '(?<');
  const problem = source.length > limits.patternChars ? 'it is too long' : syntaxProblem(source, '');
  if (problem) throw new FathomError('invalid', `The pattern is not valid: ${problem}.`);
  if (!/\(\?<\w/.test(source)) {
    throw new FathomError(
      'invalid',
      'The pattern needs a named group, such as (?<time>…), (?<level>…) or (?<message>…).',
    );
  }
  const format = withFields(
    { ...bare('text', { kind: 'pattern', source }), name: 'pattern', title: 'Own pattern' },
    probe,
    hints,
  );
  const has = (name: string): boolean => source.includes(`(?<${name}>`);
  const levels = format.levels.fields.some(has) ? format.levels : levelsOfLines(probe.map(({ text }) => text));
  return {
    ...format,
    clock: format.clock ?? clockOfLines(probe, hints),
    levels,
    messageFields: format.messageFields.filter(has),
  };
}
