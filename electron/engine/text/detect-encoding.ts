import { isAscii, isUtf8 } from 'node:buffer';
import type { DetectedFormat, Doubt, OtherEncoding } from '#shared/text/format';
import { charsetOf } from './charsets';
import { isDoubleByte } from './double-byte';
import { guessLegacyEncoding } from './guess-legacy';
import { findWideLine, foreignRuns, hasNarrowLine, withoutTornEdges } from './misfits';

export type EncodingFinding = Pick<DetectedFormat, 'encoding' | 'evidence' | 'doubt' | 'mixedWith'>;

const FIRM: Doubt = { level: 'firm' };
const UTF8: OtherEncoding = { encoding: 'utf-8' };
/** UTF-32LE comes before UTF-16LE, whose BOM it starts with. */
const BOM_ENCODINGS = ['utf-8', 'utf-32le', 'utf-32be', 'utf-16le', 'utf-16be'];
/** The bytes of a sample that the byte-by-byte tests look at. */
const CLOSE_LOOK_BYTES = 16 * 1024;
/** The bytes past ASCII that make a finding firm. Chance soon breaks UTF-8, but sister pages differ in few letters. */
const FIRM_BYTES = { utf8: 16, legacy: 256 };
/** Words that a code page does not spell by accident when it is read as UTF-8. */
const UTF8_WORD = /[\u0370-\u03ff]{4}|[\u0400-\u04ff]{4}|[\u05d0-\u06ff]{4}|[\u0800-\uffff]{3}/;
const UTF8_ACCENT = /[a-z][À-ž]|[À-ž][a-z]/i;

export function bomOf(encoding: string): Buffer {
  return (BOM_ENCODINGS.includes(encoding) && charsetOf(encoding).encode('\ufeff')) || Buffer.alloc(0);
}

export function startsWithBom(head: Buffer, encoding: string): boolean {
  const bom = bomOf(encoding);
  return bom.length > 0 && bom.equals(head.subarray(0, bom.length));
}

/**
 * @param samples The first is the start of the text; each starts at a multiple of four bytes from it.
 * @param witnesses Further samples, taken where a reader met bytes that did not fit. Being picked for that, they count
 *   towards the encoding only until it is firm; after that they can only show a mix.
 */
export function detectEncoding(samples: readonly Buffer[], witnesses: readonly Buffer[] = []): EncodingFinding {
  const all = [...samples, ...witnesses];
  const byBom = BOM_ENCODINGS.find((encoding) => startsWithBom(samples[0]!, encoding));
  const certain = byBom ?? detectWide(samples);
  const evidence = byBom ? 'bom' : 'guess';
  if (certain && certain !== 'utf-8') {
    const mixedWith = all.some((sample) => hasNarrowLine(sample, certain)) ? UTF8 : undefined;
    return { encoding: certain, evidence, doubt: FIRM, mixedWith };
  }

  const phrases = all.map((sample, i) => foreignPhrases(withoutTornEdges(sample, i > 0)));
  let counted = samples.length;
  while (counted < all.length && !isFirm(phrases.slice(0, counted).flat())) counted++;
  // A code page that only witnesses speak for can still lose to UTF-8, which is what ASCII is taken to be.
  const late =
    counted > samples.length
      ? phrases
          .slice(counted)
          .flat()
          .filter((phrase) => isUtf8(phrase))
      : [];
  const finding: EncodingFinding = certain
    ? { encoding: certain, evidence, doubt: FIRM }
    : detectNarrow([...phrases.slice(0, counted).flat(), ...late]);
  return { ...finding, mixedWith: wideAmong(all) ?? narrowAmong(phrases.flat(), finding.encoding) };
}

function isFirm(phrases: Buffer[]): boolean {
  const lines = Buffer.concat(phrases);
  return lines.filter((byte) => byte > 0x7f).length >= (isUtf8(lines) ? FIRM_BYTES.utf8 : FIRM_BYTES.legacy);
}

function detectNarrow(phrases: Buffer[]): EncodingFinding {
  const lines = Buffer.concat(phrases);
  const doubt: Doubt = isFirm(phrases)
    ? FIRM
    : { level: 'open', familiar: [...new Set([...foreignRuns(lines)].map(([run]) => run))] };
  if (isUtf8(lines)) return { encoding: 'utf-8', evidence: lines.length > 0 ? 'content' : 'ascii', doubt };
  const bad = lines.toString().match(/\ufffd/g)?.length ?? 0;
  const good =
    phrases
      .filter((phrase) => isUtf8(phrase) || isTornUtf8(phrase))
      .join('')
      .match(/[\xa0-\ufffc]/g)?.length ?? 0;
  // Legacy text is valid UTF-8 only by accident: in Thai and East Asian text, for about one character in four.
  return { encoding: good > 0 && good * 1.5 >= bad ? 'utf-8' : guessLegacyEncoding(lines), evidence: 'guess', doubt };
}

/** Beside its bad bytes, a phrase has words in UTF-8, or the start of a dash or an emoji. */
function isTornUtf8(phrase: Buffer): boolean {
  const text = phrase.toString();
  return UTF8_WORD.test(text) || UTF8_ACCENT.test(text) || /\xe2[\x80-\x9e]|\xf0\x9f/.test(phrase.toString('latin1'));
}

/** A byte further on, either byte order looks like the other, so it is taken to be the usual one unless a BOM says not. */
function wideAmong(samples: readonly Buffer[]): OtherEncoding | undefined {
  const sample = samples.find((bytes) => findWideLine(bytes) >= 0);
  if (!sample) return undefined;
  const big = sample.includes(Buffer.from([0xfe, 0xff, 0]));
  return { encoding: big ? 'utf-16be' : 'utf-16le', odd: findWideLine(sample) % 2 === (big ? 0 : 1) };
}

/** A code page among UTF-8, or the reverse. Bytes that are words in neither are only damage. */
function narrowAmong(phrases: Buffer[], encoding: string): OtherEncoding | undefined {
  if (encoding !== 'utf-8') {
    const isWords = (text: string): boolean =>
      UTF8_WORD.test(text) || (!isDoubleByte(encoding) && UTF8_ACCENT.test(text));
    return phrases.some((phrase) => isUtf8(phrase) && isWords(phrase.toString())) ? UTF8 : undefined;
  }
  const strangers = phrases.filter((phrase) => !isUtf8(phrase) && !isTornUtf8(phrase));
  const other = strangers.length > 0 ? guessLegacyEncoding(Buffer.concat(strangers)) : encoding;
  return other === encoding ? undefined : { encoding: other };
}

/** Text without a BOM is UTF-16 or UTF-32 when it has zeros, and reads as clean text that way. */
function detectWide(samples: readonly Buffer[]): string | undefined {
  const looks = samples.map((sample) => sample.subarray(0, Math.min(CLOSE_LOOK_BYTES, sample.length)));
  if (!looks.some((look) => look.includes(0))) return undefined;
  const texts = looks.filter((look) => !look.equals(Buffer.alloc(look.length))).slice(0, 3);
  const scores = ['utf-32le', 'utf-32be', 'utf-16le', 'utf-16be'].map((encoding) => {
    const text = texts
      .map((look) =>
        charsetOf(encoding)
          .decode(look)
          .replace(/\0{8,}/g, ''),
      )
      .join('');
    const share = (regex: RegExp): number => 1 - text.replace(regex, '').length / text.length;
    const plain = share(/[\t\r\n -~]+/g);
    const clean = text.length > 1 && share(/[^\P{Cc}\t\r\n\x1b]|[\ufffd\p{Co}]/gu) < (plain > 0.5 ? 0.2 : 0.02);
    // ASCII with NULs in it also reads as ideographs, but then its lines have no ends and its bytes are all printable.
    const ideographic = text.includes('\n') && !texts.every((look) => /^[\0\t\r\n -~]*$/.test(look.toString('latin1')));
    return {
      encoding,
      plain: clean && (plain > 0.6 || (plain > 0.005 && ideographic && isOneSided(texts))) ? plain : 0,
    };
  });
  const best = scores.sort((a, b) => b.plain - a.plain)[0]!;
  return best.plain > 0 ? best.encoding : undefined;
}

/** In UTF-16, LF comes with a zero on one side of it nearly every time. */
function isOneSided(samples: readonly Buffer[]): boolean {
  const text = samples.map((sample) => sample.toString('latin1')).join('');
  return text.split(/\n\0|\0\n/).length - 1 > (text.split('\n').length - 1) / 4;
}

/**
 * The neighbourhoods of bytes past ASCII, each with an LF, so that a few accents are not drowned by a log's other text.
 * Beside a NUL, such bytes are parts of UTF-16.
 */
function foreignPhrases(sample: Buffer): Buffer[] {
  const text = isAscii(sample) ? '' : sample.toString('latin1');
  const phrases: Buffer[] = [];
  let length = 0;
  for (const { index, 0: run } of text.matchAll(
    /[\x80-\xff](?:[^\n\x80-\xff]{0,24}[\x80-\xff]){0,2000}[\x80-\xbf]{0,3}[^\n\x80-\xff]{0,12}/g,
  )) {
    const phrase = `${/[^\n\x80-\xff]*$/.exec(text.slice(Math.max(0, index - 12), index))![0]}${run}\n`;
    if (!/[^\0]\0[^\0]\0/.test(phrase)) phrases.push(Buffer.from(phrase, 'latin1'));
    if ((length += phrase.length) >= CLOSE_LOOK_BYTES) break;
  }
  return phrases;
}
