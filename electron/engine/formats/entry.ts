import type { Stamp } from '#shared/log/timestamp';
import { isAtLeast } from '#shared/log/level';
import type { Role } from '#shared/log/row-entry';
import type { Range } from '#shared/range';
import { stripEscapes } from '#shared/text/escapes';
import { firstOf, type Field } from './field';
import { headerIn, type Header } from './header';
import { jsonField } from './json-fields';
import { markOf, type LevelMark } from './levels';
import { fieldsInText } from './pairs';
import { firstLineEnd, type LogReader, type Reading } from './reader';
import { joinLines, joinQuoted, type SampledLine } from './samples';

/** A field, with the layer of the entry whose text it lies in. */
export interface Part {
  field: Field;
  layer: Entry;
  role?: Role;
  /** The level was read from it, though it is not only that: it is an HTTP status. */
  marked?: boolean;
}

const NO_FIELDS: readonly Field[] = [];

/**
 * One entry, read no further than it is asked. In an envelope it has an `inner` entry, whose text is its message.
 * Ranges are of the text of the layer that gives them.
 */
export class Entry {
  // `null` is for what has been looked for and is not there.
  private knownReading?: Reading | null;
  private knownInner?: Entry | null;
  private knownStamp?: Stamp | null;
  private knownMark?: LevelMark | null;
  private knownHeader?: Header;
  private allParts?: Part[];

  constructor(
    readonly reader: LogReader,
    /** As shown, with the endings between its lines. */
    readonly text: string,
    /** In its file. */
    readonly offset = 0,
  ) {}

  get reading(): Reading | undefined {
    if (this.knownReading === undefined) this.knownReading = this.reader.read(this.text) ?? null;
    return this.knownReading ?? undefined;
  }

  get inner(): Entry | undefined {
    if (this.knownInner === undefined) this.knownInner = this.reader.inner ? (this.unwrap() ?? null) : null;
    return this.knownInner ?? undefined;
  }

  /** An envelope's own comes first, since it is on every line and has a zone. */
  get stamp(): Stamp | undefined {
    return this.ownStamp ?? this.inner?.stamp;
  }

  get mark(): LevelMark | undefined {
    return this.markedLayer.ownMark;
  }

  get message(): Field | undefined {
    return this.inner ? this.inner.message : this.ownMessage;
  }

  /** A JSON object or line of logfmt, in some layer, says all that the first line does. */
  get isStructured(): boolean {
    return this.reading?.whole === true || (this.inner?.isStructured ?? false);
  }

  /** Its time, level and message where it has them, and then its other fields, those of an envelope last. */
  get parts(): Part[] {
    if (this.allParts) return this.allParts;
    const layers = this.layers();
    const timed = layers.find((layer) => layer.ownStamp);
    const marked = this.markedLayer;
    const last = layers.at(-1)!;
    const time = timed?.fieldAt('time', timed.ownStamp);
    const level = marked.fieldAt('level', marked.ownMark);
    const isStatus = marked.reader.format.levels.scale === 'http' && /^\d/.test(level?.value ?? '');

    const parts: Part[] = [];
    const message = last.ownMessage;
    if (time) parts.push({ field: time, layer: timed!, role: 'time' });
    if (level && !isStatus) parts.push({ field: level, layer: marked, role: 'level' });
    if (message) parts.push({ field: message, layer: last, role: 'message' });
    for (const layer of layers.reverse()) {
      const own = layer === last ? message : layer.ownMessage;
      for (const field of layer.ownFields(own)) {
        if (field === level ? isStatus : field !== own && field !== time)
          parts.push({ field, layer, marked: field === level });
      }
    }
    // The journal starts each record with a cursor and ids, which would fill the screen.
    const rank = ({ field, role }: Part): number => Number(!role && /^__|^_.*_ID$/.test(field.name));
    return (this.allParts = this.reader.format.name === 'journald' ? parts.sort((a, b) => rank(a) - rank(b)) : parts);
  }

  /** A field by its name. `time`, `level` and `message` stand for those, whatever the log calls them. */
  field(name: string): string | undefined {
    const own = this.inner ? undefined : firstOf(this.reading?.fields ?? NO_FIELDS, [name]);
    if (own) return own.value;
    const { parts } = this;
    return (parts.find(({ field }) => field.name === name) ?? parts.find(({ role }) => role === name))?.field.value;
  }

  /** The field that holds the inner entry. */
  get ownMessage(): Field | undefined {
    const { reading, text } = this;
    const { layout, messageFields } = this.reader.format;
    const field = reading && firstOf(reading.fields, messageFields);
    if (field || (reading && (layout.kind !== 'pattern' || messageFields.length > 0))) return field;
    const [start, end] = [this.header.end, firstLineEnd(text)];
    return { name: 'message', value: text.slice(start, end), start, end };
  }

  private get ownStamp(): Stamp | undefined {
    const { reader } = this;
    if (this.knownStamp === undefined) {
      const fields = reader.format.clock?.fields.length ? this.reading?.fields : undefined;
      this.knownStamp = reader.stampIn(this.text, fields ?? NO_FIELDS, this.offset) ?? null;
    }
    return this.knownStamp ?? undefined;
  }

  private get ownMark(): LevelMark | undefined {
    if (this.knownMark === undefined) this.knownMark = this.findMark() ?? null;
    return this.knownMark ?? undefined;
  }

  /** A program's own word for its level counts, unless the envelope says that there is trouble. */
  private get markedLayer(): Entry {
    const inner = this.inner?.markedLayer;
    return inner?.ownMark && !isAtLeast(this.ownMark?.level, 'warning') ? inner : this;
  }

  private get header(): Header {
    const { reader, text } = this;
    return (this.knownHeader ??= headerIn(reader, text.slice(0, firstLineEnd(text)), this.ownStamp, this.ownMark));
  }

  private findMark(): LevelMark | undefined {
    const { text, reader } = this;
    const { layout, levels } = reader.format;
    if (levels.evidence === 'refused') return undefined;
    // A filter for a level asks for nothing else, and most loggers write that early.
    const early =
      layout.kind === 'json' && this.knownReading === undefined ? jsonField(text, levels.fields[0]!) : undefined;
    const found = early && markOf(early.value, early.start, early.end, levels.scale);
    if (found) return found;
    const reading = layout.kind === 'text' ? undefined : this.reading;
    for (const name of reading ? levels.fields : []) {
      const field = firstOf(reading!.fields, [name]);
      const scale = name === levels.fields[0] ? levels.scale : undefined;
      const mark = field && markOf(field.value, field.start, field.end, scale);
      if (mark) return mark;
    }
    if (reading && levels.unnamed) return markOf(levels.unnamed, 0, 0);
    const inFields = reading && (layout.kind !== 'pattern' || levels.fields.length > 0 || reader.inner);
    return inFields || reader.isHeader(text) ? undefined : reader.levelInLine.read(text.slice(0, firstLineEnd(text)));
  }

  layers(): Entry[] {
    return this.inner ? [this, ...this.inner.layers()] : [this];
  }

  private fieldAt(name: 'time' | 'level', range: Range | undefined): Field | undefined {
    if (!range) return undefined;
    const { start, end } = range;
    const fields = this.reading?.fields ?? NO_FIELDS;
    const { layout, clock, levels } = this.reader.format;
    // A pattern's fields may have no ranges.
    const field =
      layout.kind === 'pattern'
        ? firstOf(fields, [...((name === 'time' ? clock : levels)?.fields ?? []), name])
        : fields.find((other) => other.start === start && other.end === end);
    return field ?? (start < end ? { name, value: this.text.slice(start, end), start, end } : undefined);
  }

  private ownFields(message: Field | undefined): Field[] {
    const { reading, text } = this;
    if (reading && (this.reader.format.layout.kind !== 'pattern' || this.inner)) return reading.fields;
    const pairs = !message
      ? []
      : reading
        ? fieldsInText(message.value, message.start)
        : fieldsInText(text.slice(0, message.end), 0);
    return [...(reading?.fields ?? this.header.fields), ...pairs];
  }

  /** The message, and that of the next line, which is as far as any format reads. */
  private unwrap(): Entry | undefined {
    const { text, reader } = this;
    const message = this.reading && this.ownMessage;
    if (!message) return undefined;
    let inner = stripEscapes(message.value).replace(/\r?\n$/, '');
    const next = text.indexOf('\n') + 1;
    if (next > 0) inner += `\n${reader.wrappedIn(text.slice(next)) ?? ''}`;
    return new Entry(reader.inner!, inner, this.offset);
  }
}

/** The entries that sampled lines fall into. Lines before the first are left out. */
export function entriesIn(reader: LogReader, lines: readonly SampledLine[]): Entry[] {
  const { layout, starts } = reader.format;
  const grouped =
    starts === 'unquoted' && layout.kind === 'delimited'
      ? joinQuoted(lines, layout.delimiter)
      : joinLines(lines, (line) => reader.startsEntry(line));
  return grouped.map(({ text, offset }) => new Entry(reader, text, offset));
}
