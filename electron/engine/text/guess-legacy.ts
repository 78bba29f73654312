import { charsetOf } from './charsets';
import { LANGUAGES, type Language, type Script } from './languages';

// Each pair of a language and a code page is scored by how likely it is to have written the bytes: the sum of the
// natural logarithms of the chances below. "Foreign" is whatever lies past ASCII.

type Kind = 'plain' | 'foreign' | 'other';

/** The chance that a run of foreign letters starts after a plain letter, and of what follows each letter in it. */
const RUNS: Record<Script, { afterPlain: number; next: Record<Kind, number> }> = {
  latin: { afterPlain: 0.85, next: { plain: 0.72, foreign: 0.07, other: 0.21 } },
  alphabet: { afterPlain: 0.01, next: { plain: 0.002, foreign: 0.85, other: 0.15 } },
  syllables: { afterPlain: 0.02, next: { plain: 0.02, foreign: 0.76, other: 0.22 } },
};
const PUNCTUATION = /[\xa0«»–—‘’“”„…€£°]/;
const SIGNS = /[¥©®±µ²³·•™§×№¿¡ºª،؟\u3000-\u301c・\uff01-\uff1f]/;
/** The only punctuation and signs that stand inside a word. */
const JOINERS = /[\xa0’–—·µ\u3000-\uffff]/;
const VOWEL = /^[aeiouyæøœıаеиоуыэюяієъαεηιουω]/i;
const CHANCES = {
  punctuation: 0.02,
  sign: 0.004,
  /** Of a spelling that the language does not have. */
  misspelt: 0.03,
  /** A letter of another language, as in a name. */
  guest: 0.0005,
  symbol: 0.00002,
  /** A control, or a byte that the page does not have. */
  impossible: 1e-9,
  /** An ASCII byte, which a double-byte page may instead take into one of its characters. */
  ascii: 0.04,
};
/** What a language's second and later pages lose to its first. */
const LESSER_PAGE = 3;
/** What the user's own language gains: about the evidence of two letters, so that it decides only what the text does not. */
const LOCALE = 4.5;
/** Damage in UTF-8 is taken to be any foreign byte anywhere, and to be rarer than a Western page. */
const DAMAGE = { rarity: 1.5, byte: Math.log(0.25 / 128) };
/** More words than this cost time and change nothing. */
const MAX_WORDS = 200;

interface Character {
  kind: Kind;
  cost: number;
  vowel?: boolean;
  capital?: boolean;
  /** It is seldom inside a word. */
  apart?: boolean;
}

function chanceOfLetter(letter: string, { letters, everyday }: Language, encoding: string): number {
  const rank = letters.indexOf(letter === 'İ' ? letter : letter.toLowerCase());
  if (!everyday)
    return rank < 0 ? CHANCES.guest : (3 / letters.length) * Math.exp((-3 * (rank + 0.5)) / letters.length);
  if (rank >= 0) return 0.75 / letters.length;
  const [lead = 0, trail = 0] = charsetOf(encoding).encode(letter) ?? [];
  const [first, last] = everyday[encoding]!;
  const inStandard = trail > 0xa0 || encoding === 'shift_jis' || encoding === 'big5';
  return lead >= first && lead <= last && inStandard ? 0.00008 : 0.000002;
}

function describe(text: string, language: Language, encoding: string): Character {
  const ascii = text < '\x80';
  // The DOS pages have a no-break space at 0xff, which is far more often damage.
  if (text === '\xa0' && encoding.startsWith('cp')) return { kind: 'other', cost: Math.log(CHANCES.impossible) };
  const common = PUNCTUATION.test(text) ? CHANCES.punctuation : SIGNS.test(text) && CHANCES.sign;
  if (common) return { kind: 'other', cost: Math.log(common), apart: !JOINERS.test(text) };
  if (!/[\p{L}\p{M}]/u.test(text)) {
    const chance = ascii ? CHANCES.ascii : /[\p{C}\ufffd]/u.test(text) ? CHANCES.impossible : CHANCES.symbol;
    return { kind: 'other', cost: Math.log(chance), apart: !ascii };
  }
  const cased = text.toLowerCase() !== text.toUpperCase();
  return {
    kind: ascii ? 'plain' : 'foreign',
    cost: Math.log(ascii ? CHANCES.ascii : chanceOfLetter(text, language, encoding)),
    vowel: cased ? VOWEL.test(text.normalize('NFD')) : undefined,
    capital: cased ? text !== text.toLowerCase() : undefined,
  };
}

/** The chance of a character's kind, case and sound, after the two before it. */
function chanceInPlace(now: Character, last: Character, older: Character, script: Script): number {
  const { afterPlain, next } = RUNS[script];
  let chance = last.apart && (older.kind !== 'other' || older.apart) && now.kind !== 'other' ? CHANCES.misspelt : 1;
  if (now.kind !== 'foreign' && last.kind !== 'foreign') return chance;
  chance *= last.kind === 'foreign' ? next[now.kind] : last.kind === 'plain' ? afterPlain : 1 - afterPlain;
  if (now.capital !== undefined) {
    const capital = last.capital === undefined ? 0.3 : !last.capital ? 0.004 : older.capital ? 0.95 : 0.1;
    chance *= now.capital ? capital : 1 - capital;
  }
  if (now.vowel !== undefined && last.vowel !== undefined)
    chance *= now.vowel !== last.vowel ? 1.4 : now.vowel ? 0.25 : 0.6;
  return chance;
}

function scoreOf(text: string, language: Language, encoding: string): number {
  const known = new Map<string, Character>();
  let last: Character = { kind: 'other', cost: 0 };
  let older = last;
  let score = (language.misspelt ? (text.match(language.misspelt)?.length ?? 0) : 0) * Math.log(CHANCES.misspelt);
  // A letter or two of another alphabet are more often stray bytes than a word.
  if (language.script === 'alphabet' && !/[^\0-\x7f]{3}/.test(text)) score += Math.log(CHANCES.guest);
  for (const character of text) {
    const now = known.get(character) ?? describe(character, language, encoding);
    known.set(character, now);
    score += now.cost + Math.log(chanceInPlace(now, last, older, language.script));
    [older, last] = [last, now];
  }
  return score;
}

/** As `hr-HR`. POSIX keeps the language of text apart from that of messages, which is all that `Intl` reads. */
function userLocale(): string {
  const { LC_ALL, LC_CTYPE, LANG } = process.env;
  const posix = [LC_ALL, LC_CTYPE, LANG].find((name) => name && !/^(C|POSIX|UTF-8)\b/.test(name));
  return posix?.replace('_', '-') ?? new Intl.DateTimeFormat().resolvedOptions().locale;
}

/** Picks a code page for lines that are not UTF-8; `utf-8` after all if they look like no language. */
export function guessLegacyEncoding(lines: Buffer, locale = userLocale()): string {
  // A word that a log repeats is no more evidence than the same word once. No byte below "0" is part of a character.
  const words = new Set(
    lines
      .toString('latin1')
      .match(/[0-\xff]+/g)
      ?.filter((word) => /[\x80-\xff]/.test(word)),
  );
  const bytes = Buffer.from(`${[...words].slice(0, MAX_WORDS).join(' ')} `, 'latin1');
  const foreign = bytes.filter((byte) => byte > 0x7f).length;
  let best = {
    encoding: 'utf-8',

    score: foreign * DAMAGE.byte + (bytes.length - foreign) * Math.log(CHANCES.ascii) - DAMAGE.rarity,
  };
  for (const language of LANGUAGES) {
    const own = language.locale?.test(locale);
    for (const [rank, encoding] of language.encodings.entries()) {
      const prior = (own ? LOCALE : 0) - language.rarity - (rank > 0 ? LESSER_PAGE : 0);
      const score = prior + scoreOf(charsetOf(encoding).decode(bytes), language, encoding);
      if (score > best.score) best = { encoding, score };
    }
  }
  return best.encoding;
}
