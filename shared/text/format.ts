import { FathomError } from '../errors';
import { limits } from '../limits';

/** What the user asked for. Whatever is absent is detected. */
export interface FormatChoice {
  encoding?: string;
  /** `auto`, `lf`, `crlf`, `cr`, or any text with backslash escapes. */
  lineEnding?: string;
  recordSize?: number;
  headerSize?: number;
}

export type Ending =
  /** LF, together with one CR before it. */
  { kind: 'auto' } | { kind: 'text'; text: string } | { kind: 'record'; size: number };

/** All that is needed to cut bytes into lines and decode them. */
export interface TextFormat {
  encoding: string;
  ending: Ending;
  /** The byte offset of line 1: past the BOM or the header. */
  dataStart: number;
}

/** What would be news about a detected encoding. */
export interface Doubt {
  /**
   * `open`: any bytes past ASCII but the familiar ones. `firm`: bytes that do not fit. `wide`: only UTF-16 among single
   * bytes, or the reverse, which is news at each level.
   */
  level: 'open' | 'firm' | 'wide';
  /** The runs of bytes past ASCII that the samples have, each as `foreignRuns` gives it. */
  familiar?: string[];
}

export interface OtherEncoding {
  encoding: string;
  /** It is UTF-16 that starts an odd number of bytes in, so reading it takes a header of one byte. */
  odd?: boolean;
}

export interface DetectedFormat extends TextFormat {
  /** `ascii` means that the samples held nothing to tell encodings apart. */
  evidence: 'chosen' | 'bom' | 'content' | 'ascii' | 'guess';
  /** Absent when nothing can change the encoding or add to what is known of it. */
  doubt?: Doubt;
  /** A part of the file is in this other encoding, and is not shown or searched rightly. */
  mixedWith?: OtherEncoding;
  /** The ending as `fathom info` and the status bar name it. */
  endingName: string;
  binary: boolean;
}

const NAMED_ENDINGS = new Map([
  ['lf', '\n'],
  ['crlf', '\r\n'],
  ['cr', '\r'],
]);
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '0': '\0', e: '\x1b', '\\': '\\' };

/** Expands `\n`, `\r`, `\t`, `\0`, `\e`, `\\`, `\xNN` and `\uNNNN`. */
export function unescapeText(text: string): string {
  return text.replace(/\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|.?)/gs, (escape, code: string) => {
    const character = code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : ESCAPES[code];
    if (character === undefined) {
      throw new FathomError('invalid', `"${escape}" is not an escape: use \\n, \\r, \\t, \\0, \\xNN or \\\\.`);
    }
    return character;
  });
}

/** The text of a named or custom line ending. */
export function endingText(name: string): string {
  const text = NAMED_ENDINGS.get(name.toLowerCase()) ?? unescapeText(name);
  if (!text || text.length > limits.lineEndingChars) {
    throw new FathomError('invalid', `A line ending has from 1 to ${limits.lineEndingChars} characters.`);
  }
  return text;
}

/** The ending that a choice fixes, or nothing when it is left to detection. */
export function chosenEnding({ recordSize, lineEnding = 'auto' }: FormatChoice): Ending | undefined {
  const automatic = lineEnding.toLowerCase() === 'auto';
  if (recordSize === undefined) return automatic ? undefined : { kind: 'text', text: endingText(lineEnding) };
  if (!automatic) throw new FathomError('invalid', 'Fixed-size records have no line ending: choose one or the other.');
  if (recordSize < 1) throw new FathomError('invalid', 'A record has at least 1 byte.');
  return { kind: 'record', size: recordSize };
}

export function describeMix(name: string, encoding: string, other: string): string {
  return `${name} mixes ${encoding} and ${other}; the ${other} text is not shown or searched rightly.`;
}
