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

const markOf = (character: string): string => controlPicture(character) ?? '\ufffd';

const CONCEAL = 8;
/** How many numbers follow each kind of colour: 5 is one of the palette, and 2 is red, green and blue. */
const COLOUR_NUMBERS: Record<number, number> = { 5: 1, 2: 3 };

/** @param colours The parameters that the terminal takes for the start of a colour. */
function mayConceal(parameters: string[], colours: number[]): boolean {
  for (let i = 0; i < parameters.length; i++) {
    const parameter = parameters[i]!;
    if (parseInt(parameter) === CONCEAL) return true;
    if (!colours.includes(Number(parameter))) continue;
    const count = COLOUR_NUMBERS[Number(parameters[i + 1])];
    // Terminals differ in where they go on after a colour that is not well formed.
    if (
      count === undefined ||
      parameters
        .slice(i, i + count + 2)
        .join()
        .includes(':')
    )
      return parameters.slice(i).some((later) => parseInt(later) === CONCEAL);
    i += 1 + count;
  }
  return false;
}

/** Whether an escape only sets a colour or a style. One that conceals text on any terminal does not count. */
function isColour(escape: string): boolean {
  const styles = styleParameters(escape);
  if (!styles?.includes('8')) return styles !== undefined;
  // Only some terminals know 58, the colour of an underline.
  return !mayConceal(styles.split(';'), [38, 48]) && !mayConceal(styles.split(';'), [38, 48, 58]);
}

/** For a file's line: keeps colours, drops other escapes and marks controls. */
export function safeForTerminal(text: string): string {
  return text.replace(ESCAPE_OR_CONTROL, (found) =>
    found.length === 1 ? markOf(found) : isColour(found) ? found : '',
  );
}

/** The same for the end of a line. A colour that it left on would run into the shell's prompt. */
export function lineForTerminal(text: string): string {
  return safeForTerminal(text) + (text.includes(ESC) ? `${ESC}[0m` : '');
}

/** For a file's name beside its lines, which has no business to set even a colour. */
export function nameFor(path: string, terminal = false): string {
  return terminal ? safeForTerminal(stripEscapes(path)) : path;
}

/** A control other than a tab or an LF; or a style, perhaps with the erasure that grep's colours end in. */
const STYLE_OR_CONTROL = /(\x1b\[[\d;:]*m)(?:\x1b\[K)?|[\x00-\x08\x0b-\x1f\x7f-\x9f]/g;

/**
 * The filter that every write to a terminal passes last. Each control but a tab and an LF becomes a visible mark, so an
 * escape shows as text.
 * @param coloured Escapes that set a colour are let through.
 */
export function inertForTerminal(text: string, coloured = false): string {
  return text.replace(STYLE_OR_CONTROL, (found, style: string | undefined) =>
    coloured && style && isColour(style) ? found : found.replace(/\p{Cc}/gu, markOf),
  );
}

/** `JSON.stringify` leaves DEL and the C1 controls as they are, and a terminal obeys some of those. */
export function escapeJsonControls(json: string): string {
  return json.replace(/[\x7f-\x9f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);
}

/** Drops control characters but for tabs and whole escapes. */
export function stripControls(text: string): string {
  return text.replace(ESCAPE_OR_CONTROL, (found) => (found.length === 1 ? '' : found));
}

/** Controls and direction characters become signs in panels and dialogs too, so that a line cannot disguise itself. */
export function withMarks(text: string): string {
  return text.replace(/(?![\t\u200d])[\p{Cc}\p{Cf}]/gu, markOf);
}
