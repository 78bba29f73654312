import { ANY_VALUE, ANY_WORD } from '#shared/log/patterns';
import { escapeRegex } from '#shared/search/pattern';
import { stripEscapes } from '#shared/text/escapes';
import type { Entry } from './entry';
import { firstLineEnd } from './reader';

// The *shape* of a message is its text with a mark for each value. It depends on that message alone, and never on what a
// word with a digit in it is. A *pattern* is a shape in which some more words stand for any word.

/** Scripts that put no spaces between words count as signs, or one number would hide a whole sentence. */
const WORD = String.raw`[-\w./\\$@%+~\xaa\xb5\xc0-\u0dff\u1e00-\u1fff\uac00-\ud7af]+`;
const WORDS = new RegExp(WORD, 'g');
const WORD_OR_MARK = new RegExp(`(<[#*]>|${WORD})`);

/** Stands for a value while a shape is being made. */
const V = '\ue000';
const LONGEST = { word: 100, shape: 1000 };

const URL_OR_MARK = /(?<![\w.-])[a-z]+:\/\/[^\s"'<>)\]]*|<[#*]>|\ue000/g;
/** It has a digit, or is a path, an id, or the name of a file, a host or a mailbox. */
const VALUE = /\d|^[.~]{0,2}\/.|\/.*\/|\\.*\\|^[\da-f]{8,}$|\w\.[a-z]{2,4}\.?$|\w@\w/;
const AFTER_KEY = new RegExp(`(?<=[\\w${V}])=(?:"[^"]*"|'[^']*'|${WORD}|(?=[\\s,;]|$))`, 'g');
const IN_JSON = /(?<=": ?)(?:"(?:[^"\\]|\\.)*"|true|false|null)/g;
const QUERY = new RegExp(`${V}\\?[^\\s"']+`, 'g');
const DATE = new RegExp(
  String.raw`\b(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? )?(?:${V} )?(?:(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec) )?${V}`,
  'g',
);
/** An address of a network card or in IPv6 may have groups with no digit. */
const HEX_GROUPS = new RegExp(`(?<![\\w${V}])(?:(?:[a-fA-F]{2,4}|${V})::?){2,}(?:[a-fA-F]{2,4}\\b|${V})`, 'g');
const UNIT = new RegExp(
  `[<>]?${V} (?:[KMGT]i?B|k[bB]|B|[nuµm]?s|(?:milli|nano)?sec(?:ond)?s?|min(?:ute)?s?|hours?|[AP]M|[A-Z]{1,3}[SDM]T|UTC)(?![\\w=])`,
  'g',
);
const ASIDE = new RegExp(`(?<=${V}(?: bytes)?) \\(${V}?\\)`, 'g');
const ROW_OF_VALUES = new RegExp(`${V}(?:[-,:;|#* ]*${V})+`, 'g');

const masked = (word: string): string => (word.length > LONGEST.word || VALUE.test(word) ? V : word);

export function shapeOf(message: string): string {
  const shape = stripEscapes(message.slice(0, firstLineEnd(message)))
    .replace(URL_OR_MARK, V)
    .replace(WORDS, masked)
    .replace(/\s+/g, ' ')
    .replace(QUERY, V)
    .replace(AFTER_KEY, `=${V}`)
    .replace(IN_JSON, V)
    .replace(HEX_GROUPS, V)
    .replace(DATE, V)
    .replace(UNIT, V)
    .replace(ROW_OF_VALUES, V)
    .replace(ASIDE, '')
    .replace(ROW_OF_VALUES, V)
    .trim();
  const kept = shape.length > LONGEST.shape ? `${shape.slice(0, LONGEST.shape)}…` : shape;
  return kept.replaceAll(V, ANY_VALUE);
}

/** Where a log has no messages, all of the first line counts. */
export const messageOf = (entry: Entry): string => entry.message?.value ?? entry.text;

/** What lies between the words of a shape or a pattern, at the even indexes, and the words at the odd ones. */
export const piecesOf = (pattern: string): string[] => pattern.split(WORD_OR_MARK);

/** Equal for patterns that can differ only in their words. */
export const signsOf = (pieces: readonly string[]): string => pieces.filter((_, i) => i % 2 === 0).join('\n');

export function shapesLike(pattern: string): RegExp {
  const sources = piecesOf(pattern).map((piece) =>
    piece === ANY_WORD ? `(?:${ANY_VALUE}|${WORD})` : escapeRegex(piece),
  );
  return new RegExp(`^${sources.join('')}$`);
}

/** A word that every message of a pattern holds as it is. */
export function clueOf(pattern: string): string | undefined {
  const words = piecesOf(pattern).filter((piece, i) => i % 2 === 1 && /^\w{3,}$/.test(piece));
  return words.sort((a, b) => b.length - a.length)[0];
}
