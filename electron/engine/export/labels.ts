import { firstIndex } from '#shared/range';
import { copyBytes } from '../base/copy-bytes';
import { LABELLED, LABELLED_BYTES, LABELS, RECORDS, RECORD_BYTES, TEXT } from '../kernel/layout';
import { kernel, memory, registers, textMemory } from '../kernel/kernel';
import type { Span } from '../lines/pieces';
import { RECORD, spanAt, type Made } from './excerpt';

/** Those of grep. */
const COLOURS = { match: '01;31', name: '35', number: '32', mark: '36' };
const colourOn = (part: keyof typeof COLOURS): string => `\x1b[${COLOURS[part]}m\x1b[K`;
const COLOUR_OFF = '\x1b[m\x1b[K';

export const coloured = (part: keyof typeof COLOURS, text: string): string => colourOn(part) + text + COLOUR_OFF;

/** `coloured`, or else what leaves a text as it is. */
export const painter = (colour = false): typeof coloured => (colour ? coloured : (_, text) => text);

export interface LabelOptions {
  name?: string;
  numbers?: boolean;
  offsets?: boolean;
  /** A line of `--` stands between lines that are not neighbours. */
  separators?: boolean;
  colour?: boolean;
}

/** So many lines are labelled at a time, or fewer. */
const MOST_RECORDS = 32 * 1024;

/** Puts names, numbers and offsets before lines. This is left to the main thread, which alone knows what came before. */
export class Labels {
  /** Whether there is anything to add. */
  readonly needed: boolean;
  /** The end of the last line that was written: -1 if that was in another text. */
  lastEnd?: number;
  /** For a match and then for context: what goes first, after the number, and after the offset. Last is the separator. */
  private readonly texts: string[];
  /** The same, as `labelLines` wants them. */
  private readonly packed: Buffer;

  constructor(private readonly options: LabelOptions) {
    const { name, numbers, offsets, separators, colour } = options;
    const paint = painter(colour);
    const [on, off] = colour ? [colourOn('number'), COLOUR_OFF] : ['', ''];
    const around = (mark: string): string[] => [
      (name === undefined ? '' : paint('name', name) + mark) + (numbers || offsets ? on : ''),
      off + mark + (offsets ? on : ''),
      off + mark,
    ];
    this.needed = name !== undefined || Boolean(numbers || offsets || separators);
    this.texts = [...around(paint('mark', ':')), ...around(paint('mark', '-')), `${paint('mark', '--')}\n`];

    const addresses = new Int32Array(this.texts.length + 1).fill(LABELS + 4 * (this.texts.length + 1));
    this.texts.forEach((text, i) => (addresses[i + 1] = addresses[i]! + Buffer.byteLength(text)));
    this.packed = Buffer.concat([Buffer.from(addresses.buffer), Buffer.from(this.texts.join(''))]);
  }

  /** What goes before the lines of a span, whose end is noted. */
  separatorBefore(start: number, end: number): string {
    const { lastEnd = start } = this;
    this.lastEnd = end;
    return this.options.separators && start !== lastEnd && end !== lastEnd ? this.texts.at(-1)! : '';
  }

  labelOf({ start, line, context }: Pick<Span, 'start' | 'line' | 'context'>): string {
    const { numbers, offsets } = this.options;
    const [first, second, third] = this.texts.slice(context ? 3 : 0);
    return first + (numbers ? `${line}${second}` : '') + (offsets ? `${start}${third}` : '');
  }

  /** The lines with their labels. Each piece is overwritten when the next is asked for. */
  *of(made: Made): Generator<Buffer> {
    const { text, records, baseText, baseOffset, baseLine } = made;
    const { numbers, offsets, separators = false } = this.options;
    const textEnd = (index: number): number =>
      index < 0 ? 0 : records[index * RECORD.length + RECORD.textEnd]! - baseText;
    for (let index = 0, count = records.length / RECORD.length; index < count;) {
      const [first, from] = [index * RECORD.length, textEnd(index - 1)];
      const fitting = firstIndex(
        Math.min(MOST_RECORDS, count - index),
        (i) => textEnd(index + i) - from > LABELLED_BYTES,
      );
      if (fitting === 0) {
        const { start, end, line, context } = spanAt(made, first);
        const offset = baseOffset + records[first + RECORD.offset]!;
        yield Buffer.from(this.separatorBefore(start, end) + this.labelOf({ start: offset, line, context }));
        yield text.subarray(from, textEnd(index++));
        continue;
      }
      this.packed.copy(memory, LABELS);
      copyBytes(text.subarray(from, textEnd(index + fitting - 1)), textMemory, 0);
      copyBytes(
        new Uint8Array(records.buffer, records.byteOffset + 4 * first, fitting * RECORD_BYTES),
        memory,
        RECORDS,
      );
      const lastEnd =
        this.lastEnd === undefined ? records[first + RECORD.start]! : Math.max(-1, this.lastEnd - baseOffset);
      const shift = TEXT - baseText - from;
      const end = kernel.labelLines(
        fitting,
        TEXT,
        shift,
        numbers ? baseLine : -1,
        offsets ? baseOffset : -1,
        separators,
        lastEnd,
      );
      index += registers[0]!;
      this.lastEnd = spanAt(made, (index - 1) * RECORD.length).end;
      yield memory.subarray(LABELLED, end);
    }
  }
}
