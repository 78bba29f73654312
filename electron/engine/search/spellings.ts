import { ESC } from '#shared/text/escapes';
import { isAsciiLetter, type Charset } from '../text/charset';

/** The bytes that a file has for a character of a pattern. A byte of text fits when (text | fold) equals (byte | fold). */
export interface Spelling {
  bytes: Buffer;
  folds: Buffer;
  /** Nothing else fits. */
  exact: boolean;
  /** Other characters that match it but do not fit, such as the Kelvin sign for k. They are rare, and never ASCII. */
  strays: string[];
}

let basicPlane: string | undefined;

/** The characters that the regex takes for this one. */
function casesOf(character: string, regex: RegExp): string[] {
  if (!regex.ignoreCase) return [character];
  if (character <= '\x7f') {
    if (!isAsciiLetter(character.charCodeAt(0))) return [character];
    const small = character.toLowerCase();
    const third = regex.unicode ? { k: '\u212a', s: '\u017f' }[small] : undefined;
    return [small, character.toUpperCase(), ...(third ?? '')];
  }
  if (!/\p{Changes_When_Casemapped}|\p{Cased}/u.test(character)) return [character];
  if (!basicPlane) {
    const units = new Uint16Array(0x10000).map((_, i) => (i >> 11 === 0x1b ? 0 : i));
    basicPlane = Buffer.from(units.buffer).toString('utf16le');
  }
  return basicPlane.match(new RegExp(character, `${regex.flags}g`)) ?? [];
}

/** Nothing unless the text holds this character only where the file holds such bytes. */
export function spellingOf(character: string, regex: RegExp, charset: Charset): Spelling | undefined {
  if (character === ESC || /[\r\n\ufffd\p{Surrogate}]/u.test(character)) return undefined;
  const bytes = charset.encode(character);
  const cases = casesOf(character, regex);
  const foreign = cases.filter((one) => one > '\x7f');
  // The double-byte encodings have more than one sequence for some characters.
  if (!bytes || cases.length === 0 || (charset.ambiguousBytes && charset.unit === 1 && foreign.length > 0))
    return undefined;
  if (character > '\x7f' && foreign.length < cases.length) return undefined;

  const folds = Buffer.alloc(bytes.length);
  const strays: string[] = [];
  let fitting = 0;
  for (const one of cases) {
    const other = charset.encode(one);
    if (!other) continue;
    if (other.length !== bytes.length || one > '\x7f' !== character > '\x7f') strays.push(one);
    else {
      fitting++;
      other.forEach((byte, i) => (folds[i]! |= byte ^ bytes[i]!));
    }
  }
  const foldedBits = [...folds].map((fold) => fold.toString(2).replaceAll('0', '')).join('').length;
  return { bytes, folds, exact: 2 ** foldedBits === fitting, strays };
}
