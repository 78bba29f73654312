import { limits } from '../limits';
import type { Range } from '../range';

export const ESC = '\x1b';
export const ESC_BYTE = ESC.charCodeAt(0);

/** Control sequences, operating system commands (titles, links), and the short escapes that terminals write. */
const ESCAPE = new RegExp(
  [
    String.raw`\x1b\[[0-?]{0,${limits.escapeChars - 8}}[ -/]{0,4}[@-~]`,
    String.raw`\x1b\][^\x07\x1b\r\n]{0,${limits.escapeChars - 4}}(?:\x07|\x1b\\)`,
    String.raw`\x1b[()][0-9A-Z]`,
    String.raw`\x1b[78=>cDEHM]`,
  ].join('|'),
  'g',
);

export function findEscapes(text: string): Range[] {
  if (!text.includes(ESC)) return [];
  return [...text.matchAll(ESCAPE)].map(({ index, 0: escape }) => ({ start: index, end: index + escape.length }));
}

export function stripEscapes(text: string): string {
  return text.includes(ESC) ? text.replace(ESCAPE, '') : text;
}

/** The parameters of an escape that sets colour or style; nothing for any other escape. */
export function styleParameters(escape: string): string | undefined {
  return /^.\[([\d;:]*)m$/.exec(escape)?.[1];
}

/** Maps a range of `stripEscapes(text)` back to `text`, given the escapes of `text`. */
export function rangeWithEscapes({ start, end }: Range, escapes: readonly Range[]): Range {
  const empty = start === end;
  for (const escape of escapes) {
    if (escape.start <= start) start += escape.end - escape.start;
    if (escape.start < end) end += escape.end - escape.start;
    else if (escape.start > start) break;
  }
  return { start, end: empty ? start : end };
}

const CONTROL = String.raw`[\x00-\x08\x0a-\x1f\x7f-\x9f]`;
const ESCAPE_OR_CONTROL = new RegExp(`${ESCAPE.source}|${CONTROL}`, 'g');

/** The Control Pictures character for a C0 control or DEL. */
export function controlPicture(character: string): string | undefined {
  const code = character.charCodeAt(0);
  return code < 0x20 ? String.fromCharCode(0x2400 + code) : code === 0x7f ? '␡' : undefined;
}

/** Keeps colours, drops other escapes and marks controls, so that a file cannot drive the terminal that shows it. */
export function safeForTerminal(text: string): string {
  return text.replace(ESCAPE_OR_CONTROL, (found) => {
    if (found.length === 1) return controlPicture(found) ?? '\ufffd';
    return styleParameters(found) === undefined ? '' : found;
  });
}

/** The same for the end of a line. A colour that it left on would run into the shell's prompt. */
export function lineForTerminal(text: string): string {
  return safeForTerminal(text) + (text.includes(ESC) ? `${ESC}[0m` : '');
}

/** Drops control characters but for tabs and whole escapes. */
export function stripControls(text: string): string {
  return text.replace(ESCAPE_OR_CONTROL, (found) => (found.length === 1 ? '' : found));
}

/** Controls and direction characters become signs in panels and dialogs too, so that a line cannot disguise itself. */
export function withMarks(text: string): string {
  return text.replace(/(?![\t\u200d])[\p{Cc}\p{Cf}]/gu, (character) => controlPicture(character) ?? '\ufffd');
}
