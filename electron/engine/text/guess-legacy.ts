import type * as Chardet from 'chardet';
import { knownEncoding } from '#shared/text/encodings';
import { charsetOf } from './charset';
import { isDoubleByte } from './double-byte';

/**
 * The code pages that are guessed, commonest first, each with the letters past ASCII that make up most text in it.
 * A Latin page has one alphabet for each group of languages, since no language mixes them.
 */
const CANDIDATES: [encoding: string, ...alphabets: RegExp[]][] = [
  ['windows-1252', /[àâçèéêëîïôùûüœ]/i, /[äöüßéåæø]/i, /[áéíóúñü¿¡ãõçâêôàìòùºª]/i, /[áéíóúýðþæö]/i],
  ['windows-1250', /[ąćęłńóśźż]/i, /[áčďéěíňóřšťúůýžľôäćđ]/i, /[áéíóöőúüű]/i, /[ăâîşţ]/i],
  ['iso-8859-2', /[ąćęłńóśźż]/i, /[áčďéěíňóřšťúůýžľôäćđ]/i],
  ['windows-1254', /[çğıİöşü]/i],
  ['windows-1251', /[а-яёієї]/i],
  ['koi8-r', /[а-яё]/i],
  ['cp866', /[а-яё]/i],
  ['iso-8859-5', /[а-яё]/i],
  ['windows-1253', /[ά-ώ]/i],
  ['windows-1255', /[א-ת]/],
  ['windows-1256', /[ء-ي]/],
  ['shift_jis', /[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]/],
  ['gbk', /[\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]/],
  ['gb18030', /[\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]/],
  ['big5', /[\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]/],
  ['euc-jp', /[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]/],
  ['euc-kr', /[\uac00-\ud7a3]/],
];
const PUNCTUATION = /[\xa0£€¥©®°±µ²³·«»–—‘’“”„…•™§×№]/;
/** Signs of a wrong page: a word in two scripts, a capital inside a word, or Latin accents with no plain letter. */
const ODD =
  /[a-zA-Z][^\P{L}\p{sc=Latin}\u3000-\uffff]|[^\P{L}\p{sc=Latin}\u3000-\uffff][a-zA-Z]|[^\P{Ll}a-z]\p{Lu}|[a-z][^\P{Lu}A-Z]|[À-ž]{3}|[a-z][\u3000-\uffff](?=[a-z ])/gu;
/** Below this share of likely characters, bytes past ASCII are damage in UTF-8 rather than another encoding. */
const MIN_FIT = 0.5;
/** Letter statistics from chardet settle it among pages that fit about equally, but cannot outvote a bad fit. */
const STATISTICS_WEIGHT = 0.3;
/** Fewer bytes past ASCII than this are too few for statistics. */
const MIN_EVIDENCE = 8;

function fitOf(bytes: Buffer, encoding: string, alphabets: RegExp[]): number {
  const text = charsetOf(encoding).decode(bytes);
  const foreign = text.match(/[^\0-\x7f]/gu) ?? [];
  const likely = alphabets.map((alphabet) => foreign.filter((c) => alphabet.test(c) || PUNCTUATION.test(c)).length);
  // A letter or two of another alphabet are more often stray bytes than a word.
  const hasWords = isDoubleByte(encoding) || /[^\0-\x7f]{3}/.test(text);
  const lone = hasWords ? 0 : (text.match(/[^\P{L}\p{sc=Latin}]/gu)?.length ?? 0);
  return (Math.max(...likely) - (text.match(ODD)?.length ?? 0) - lone) / foreign.length;
}

/** Picks a code page for lines that are not UTF-8; `utf-8` after all if they look like no language. */
export function guessLegacyEncoding(lines: Buffer): string {
  const confidence = new Map<string | undefined, number>();
  if (lines.filter((byte) => byte > 0x7f).length >= MIN_EVIDENCE) {
    for (const match of (require('chardet') as typeof Chardet).analyse(lines).reverse()) {
      confidence.set(knownEncoding(match.name.replace(/^ISO-8859-(1|7|8|9)$/, windowsTwin)), match.confidence / 100);
    }
    confidence.set('gbk', confidence.get('gb18030') ?? 0);
  }
  const ranked = CANDIDATES.map(([encoding, ...alphabets], rank) => {
    // Western text mixes languages in names, so its page gets credit for any of its letters.
    const western = rank === 0 ? 0.95 * fitOf(lines, encoding, [/[À-ÖØ-öø-üŒœŠšŽž]/]) + 0.1 : 0;
    const fit = Math.max(western, fitOf(lines, encoding, alphabets));
    return { encoding, fit, score: fit + STATISTICS_WEIGHT * (confidence.get(encoding) ?? 0) - rank / 1000 };
  }).sort((a, b) => b.score - a.score);
  return ranked[0]!.fit > MIN_FIT ? ranked[0]!.encoding : 'utf-8';
}

/** The Windows page that has the same letters as an ISO part, and more punctuation. */
function windowsTwin(_name: string, part: string): string {
  return `windows-${{ 1: 1252, 7: 1253, 8: 1255, 9: 1254 }[part]}`;
}
