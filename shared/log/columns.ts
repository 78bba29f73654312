import { limits } from '../limits';
import type { Range } from '../range';
import { escapeRegex } from '../search/pattern';
import { LIKE_DATA, splitDelimited, usualCount } from './delimited';
import { parseObject } from './json';

export type ColumnFormat =
  | { kind: 'delimited'; delimiter: string }
  /** The last column takes the rest of the line. */
  | { kind: 'fixed'; widths: number[] }
  | { kind: 'json' };

export interface Table {
  format: ColumnFormat;
  names: string[];
  /** The width in characters that suits each column, going by the sample. */
  widths: number[];
}

const DELIMITERS = ['\t', ',', ';', ' | ', '||', '|', '::', '\x1f', '\x01', '~', '^'];
/** The line that names the columns in the logs of IIS and other web servers. */
const W3C_HEADER = '#Fields: ';
const MIN_WIDTH = 3;
const MAX_WIDTH = 60;
/** Titles, comments and torn rows are common, so most rows must fit, not all. */
const FITTING_SHARE = 0.6;

function splitFixed(line: string, widths: readonly number[]): Range[] {
  let end = 0;
  return widths.map((width, i) => {
    const start = end;
    end = i === widths.length - 1 ? line.length : Math.min(line.length, start + width);
    return { start, end };
  });
}

function jsonFields(line: string): Map<string, { value: Range; member: Range }> | undefined {
  const properties = parseObject(line)?.children?.map(({ children, offset, length }) => {
    const [key, value] = [children![0]!, children![1]!];
    const quote = value.type === 'string' ? 1 : 0;
    const range = { start: value.offset + quote, end: value.offset + value.length - quote };
    return [String(key.value), { value: range, member: { start: offset, end: offset + length } }] as const;
  });
  return properties && new Map(properties);
}

/** A line's cells as ranges of its text, one for each column and then any others; nothing if the line does not fit the table. */
export function splitCells(line: string, { format, names }: Omit<Table, 'widths'>): Range[] | undefined {
  if (format.kind === 'fixed') return splitFixed(line, format.widths);
  if (format.kind === 'delimited') {
    const cells = splitDelimited(line, format.delimiter);
    return cells?.length === names.length ? cells : undefined;
  }
  const fields = jsonFields(line);
  if (!fields) return undefined;
  const extra = [...fields].filter(([key]) => !names.includes(key)).map(([, { member }]) => member);
  return [...names.map((name) => fields.get(name)?.value ?? { start: 0, end: 0 }), ...extra];
}

/** A regex for the lines that have a value in one column, spaces aside. */
export function cellSource(value: string, { format, names, index }: Omit<Table, 'widths'> & { index: number }): string {
  const text = escapeRegex(value);
  if (format.kind === 'json') return `"${escapeRegex(names[index]!)}"\\s*:\\s*"?${text}"?\\s*[,}]`;
  if (format.kind === 'delimited') {
    const sign = escapeRegex(format.delimiter);
    return `^(?:(?:"(?:[^"]|"")*"|(?!")(?:(?!${sign}).)*)${sign}){${index}}"? *${text} *"?(?:${sign}|$)`;
  }
  const start = format.widths.slice(0, index).reduce((sum, width) => sum + width, 0);
  const width = index < format.widths.length - 1 ? format.widths[index]! : undefined;
  const end = width === undefined ? '$' : `(?:(?<=^.{${start + width}})|$(?<=^.{0,${start + width}}))`;
  return `^.{${start}} *${text} *${end}`;
}

/** Columns start where text follows a position that is blank in every line. */
function blankSeparatedWidths(lines: readonly string[]): number[] {
  const length = Math.max(...lines.map((line) => line.length));
  const blank = (index: number): boolean => lines.every((line) => (line[index] ?? ' ') === ' ');
  const starts = [0];
  for (let i = 1; i < length && starts.length < limits.columns; i++) if (blank(i - 1) && !blank(i)) starts.push(i);
  return starts.map((start, i) => (starts[i + 1] ?? length) - start);
}

export function detectColumns(sample: readonly string[]): ColumnFormat | undefined {
  const lines = sample.filter((line) => line.trim() && !line.startsWith('#'));
  if (lines.length === 0) return undefined;
  if (lines.filter(parseObject).length >= lines.length * FITTING_SHARE) return { kind: 'json' };
  if (sample.some((line) => line.startsWith(W3C_HEADER))) return { kind: 'delimited', delimiter: ' ' };
  // An indented line continues an entry, and the comma in `10:03:20,139` is a decimal point.
  const entries = lines
    .filter((line, i) => i === 0 || !/^\s/.test(line))
    .map((line) => line.replace(/(:\d\d),(\d{3}\s)/, '$1.$2'));
  const best = DELIMITERS.map((delimiter) => ({ delimiter, ...usualCount(entries, delimiter) })).sort(
    (a, b) => b.share - a.share,
  )[0]!;
  if (best.share >= FITTING_SHARE) return { kind: 'delimited', delimiter: best.delimiter };
  const widths = blankSeparatedWidths(lines);
  return widths.length > 1 ? { kind: 'fixed', widths } : undefined;
}

export function suitedWidth(name: string, lengths: readonly number[]): number {
  return Math.min(MAX_WIDTH, Math.max(MIN_WIDTH, name.length, ...lengths));
}

/** Names and sizes the columns from the first lines of a file. */
export function describeTable(format: ColumnFormat, lines: readonly string[], known?: string[]): Table {
  const names = known ?? (format.kind === 'json' ? jsonKeys(lines) : headerNames(format, lines));
  const rows = lines.map((line) => splitCells(line, { format, names }));
  const widths = names.map((name, column) => {
    // The mark of a line break takes two cells.
    const lengths = rows.map((cells, i) =>
      cells ? lines[i]!.slice(cells[column]!.start, cells[column]!.end).replace(/[\r\n]/g, '  ').length : 0,
    );
    return suitedWidth(name, lengths);
  });
  return { format, names, widths };
}

function jsonKeys(lines: readonly string[]): string[] {
  return [...new Set(lines.flatMap((line) => [...(jsonFields(line)?.keys() ?? [])]))].slice(0, limits.columns);
}

/** The first line that fits is the header, unless it looks like data: then the columns are numbered. */
function headerNames(format: Exclude<ColumnFormat, { kind: 'json' }>, lines: readonly string[]): string[] {
  const count = format.kind === 'fixed' ? format.widths.length : usualCount(lines, format.delimiter).count;
  const numbers = Array.from({ length: count }, (_, i) => String(i + 1));
  const declared = lines
    .find((line) => line.startsWith(W3C_HEADER))
    ?.slice(W3C_HEADER.length)
    .trim();
  for (const line of declared ? [declared] : lines) {
    const names = splitCells(line, { format, names: numbers })?.map(({ start, end }) => line.slice(start, end).trim());
    if (names) return names.some((name) => LIKE_DATA.test(name)) ? numbers : names;
  }
  return numbers;
}
