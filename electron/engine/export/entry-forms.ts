import { levelLabel } from '#shared/log/level';
import { formatTime, isoTime } from '#shared/log/timestamp';
import { escapeJsonControls, stripEscapes } from '#shared/text/escapes';
import { Entry } from '../formats/entry';
import type { Field } from '../formats/field';
import { readJson } from '../formats/json-fields';
import { patternFinder } from '../formats/pattern-tree';
import { messageOf, shapeOf } from '../formats/shape';

const INDENT = '    ';

function jsonOf({ value, literal }: Field): string {
  if (!literal) return JSON.stringify(value);
  try {
    // The source keeps every digit. It is parsed only to be sure that it is JSON.
    JSON.parse(value);
    return value.replace(/[\r\n]+\s*/g, '');
  } catch {
    return JSON.stringify(value);
  }
}

/** The fields of one layer. Those of a JSON object keep their nesting. */
function membersOf(layer: Entry, fields: Field[]): Field[] {
  if (layer.reader.format.layout.kind !== 'json' || !layer.reading) return fields;
  const top: Field[] = [];
  readJson(layer.text, 0, top, 0);
  return top.filter(({ start, end }) => fields.some((field) => field.start >= start && field.end <= end));
}

export interface EntryPlace {
  line: number;
  offset: number;
  /** Where the text is of several files. */
  file?: string;
  text: string;
  truncated: boolean;
}

/** One line of `print --json`. */
export function entryAsJson(entry: Entry, { line, offset, file, text, truncated }: EntryPlace): string {
  const { stamp, mark, message, parts } = entry;
  const members = new Map<string, string>();
  for (const layer of entry.layers().reverse()) {
    const own = parts.filter((part) => part.layer === layer && !part.role).map(({ field }) => field);
    for (const field of membersOf(layer, own)) if (!members.has(field.name)) members.set(field.name, jsonOf(field));
  }
  const fields = [...members].map(([name, json]) => `${JSON.stringify(name)}:${json}`).join();
  const head = {
    file,
    line,
    offset,
    time: stamp ? isoTime(stamp) : null,
    level: mark?.level ?? null,
    message: message?.value ?? null,
  };
  return escapeJsonControls(
    `${JSON.stringify(head).slice(0, -1)},"fields":{${fields}},"text":${JSON.stringify(text)}${truncated ? ',"truncated":true' : ''}}\n`,
  );
}

const indented = (value: string): string => value.replace(/(\r?\n)+$/, '').replace(/\r?\n/g, `\n${INDENT}`);

/** The first line of an entry in JSON or logfmt: time, level and message, the other fields, and under them any stack trace. */
function entryAsReadable(entry: Entry): string {
  const { stamp, mark } = entry;
  const time = entry.parts[0]?.role === 'time' ? entry.parts[0].field.value : '';
  let line = stamp ? `${stamp.kind === 'epoch' ? `${formatTime(stamp, 'T')}Z` : time} ` : '';
  let below = '';
  if (mark) line += levelLabel(mark.word).padEnd(6);
  for (const { field, role } of entry.parts) {
    if (role === 'time' || role === 'level') continue;
    const { name, literal } = field;
    const value = field.value.includes('\n') ? indented(field.value) : field.value;
    const lineBreak = value.indexOf('\n');
    if (role) line += `${lineBreak < 0 ? value : value.slice(0, lineBreak)} `;
    else if (lineBreak < 0)
      line += literal || (value && !value.includes(' ')) ? `${name}=${value} ` : `${name}="${value}" `;
    if (lineBreak >= 0) below += role ? value.slice(lineBreak) : `\n${INDENT}${name}: ${value}`;
  }
  return line.trimEnd() + below;
}

/** A line of an entry for `print --pretty`; nothing if it is readable as it is. A further line is taken out of its JSON. */
export function asReadable(entry: Entry, line: string, isFirst: boolean): string | undefined {
  if (isFirst) return entry.isStructured ? entryAsReadable(entry) : undefined;
  const own = entry.reader.inner && new Entry(entry.reader, stripEscapes(line));
  return own?.reading?.whole ? own.layers().at(-1)!.text : undefined;
}

const finders = new WeakMap<readonly string[], (shape: string) => number>();

/** From 1; 0 for an entry that has none of the patterns. */
export function patternNumberOf(entry: Entry, patterns: readonly string[]): number {
  const find = finders.get(patterns) ?? finders.set(patterns, patternFinder(patterns)).get(patterns)!;
  return find(shapeOf(messageOf(entry))) + 1;
}
