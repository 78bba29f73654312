import { compilePattern, literal, type Pattern } from '#shared/search/pattern';
import { ESC } from '#shared/text/escapes';
import type { Clue } from '../formats/clues';
import { MATCHES, MATCHES_AS_WORD, MAY_MATCH } from '../kernel/layout';
import { kernel, memory, registers, searchMemory } from '../kernel/kernel';
import type { ByteWindow } from '../source/byte-window';
import type { Codec } from '../text/codec';
import { MAX_OPTIONS, requiredLiterals } from './literals';
import {
  MAX_NEEDLES,
  MAX_NEEDLE_BYTES,
  RECORD_BYTES,
  SAMPLE_BYTES,
  joinedNeedles,
  separateNeedles,
  type Needle,
} from './needles';
import { spellingOf, type Spelling } from './spellings';

/** The kernel has room for these after the most needles. */
const MAX_STRAYS = 12;

/** Finds, at SIMD speed, the places where a line may match. It never misses one. */
export class Prefilter {
  private records?: Buffer;
  /** What else a line may match with, and plain ASCII never has. An ESC is one, since it may lie inside a needle. */
  private readonly strays: Needle[];
  private readonly strayInPlain: boolean;

  private constructor(
    private readonly needles: Needle[],
    /** What a hit of a needle says of its line. */
    private readonly mark: number,
    { charset }: Codec,
    strays: Iterable<string>,
    /** One slower pass finds them all. */
    private readonly joined: boolean,
    /** What the needles spell. */
    readonly texts: readonly string[],
  ) {
    this.strays = [ESC, ...strays]
      .map((character) => charset.encode(character)!)
      .map((bytes) => ({ bytes, folds: Buffer.alloc(bytes.length) }));
    this.strayInPlain = charset.unit > 1;
  }

  /**
   * For lines that one of `patterns` matches. Nothing if a pattern has no text that its matches must contain.
   * @param plain The characters that the file is sure to write as they are, where it may escape others.
   * @param avoided As for `requiredLiterals`.
   */
  static for(
    patterns: readonly { pattern: Pattern; regex: RegExp }[],
    codec: Codec,
    plain?: RegExp,
    avoided?: readonly string[],
  ): Prefilter | undefined {
    const { charset, format } = codec;
    const needles: Needle[] = [];
    const texts: string[] = [];
    const strays = new Set<string>();
    const plainEnding =
      format.ending.kind === 'auto' || (format.ending.kind === 'text' && /^[\r\n]+$/.test(format.ending.text));
    let exact = plainEnding && !charset.ambiguousBytes;
    for (const { pattern, regex } of patterns) {
      const spellings = new Map<string, Spelling | undefined>();
      const isUsable = (character: string): boolean => {
        if (!spellings.has(character)) spellings.set(character, spellingOf(character, regex, charset));
        const spelling = spellings.get(character);
        return spelling !== undefined && (!plain || (plain.test(character) && spelling.strays.length === 0));
      };
      const literals = requiredLiterals(pattern, regex.unicode, isUsable, avoided);
      if (!literals) return undefined;
      texts.push(...literals.options);
      for (const text of literals.options) {
        const spelt = [...text].map((character) => spellings.get(character)!);
        needles.push(needleOf(spelt));
        for (const stray of spelt.flatMap((one) => one.strays)) strays.add(stray);
        exact &&= literals.exact && spelt.every((one) => one.exact) && charset.encode(text)!.length <= MAX_NEEDLE_BYTES;
      }
    }
    const fits = needles.length > 0 && needles.length <= MAX_OPTIONS && strays.size < MAX_STRAYS;
    const mark = !exact ? MAY_MATCH : patterns.some(({ pattern }) => pattern.wholeWord) ? MATCHES_AS_WORD : MATCHES;
    return fits ? new Prefilter(needles, mark, codec, strays, false, texts) : undefined;
  }

  /** For lines that hold one of many texts. */
  static forAny(texts: readonly Clue[], codec: Codec): Prefilter | undefined {
    if (texts.length > MAX_NEEDLES || texts.some(({ text }) => !/^[ -~]+$/.test(text))) return undefined;
    const needles = texts.map(({ text, anyCase, anyDigit, startsWord }) => {
      const regex = compilePattern({ ...literal(''), matchCase: !anyCase });
      const { bytes, folds } = needleOf([...text].map((character) => spellingOf(character, regex, codec.charset)!));
      for (const [i, byte] of bytes.entries()) if (anyDigit && byte === 0x30) folds[i] = 0x0f;
      return { bytes, folds, startsWord: startsWord && !codec.charset.ambiguousBytes };
    });
    return new Prefilter(needles, MAY_MATCH, codec, [], true, []);
  }

  /** The last hit proves that its line matches. */
  get isCertain(): boolean {
    return registers[0] === MATCHES;
  }

  /**
   * Has the kernel look for this prefilter's hits, until the next `begin` of any. The first window also serves as the
   * sample that says which bytes are rare.
   */
  begin(window: ByteWindow): void {
    const { joined, needles, strays } = this;
    if (!this.records) {
      const sample = window.bytes.subarray(0, SAMPLE_BYTES);
      const own = (joined ? joinedNeedles : separateNeedles)(needles, sample);
      this.records = Buffer.concat([own, separateNeedles(strays, sample)]);
    }
    this.records.copy(memory);
    let count = 0;
    const add = (record: number, mark: number): void => searchMemory.set([record, 0, mark], 1 + 3 * count++);
    for (let i = window.isPlain && !this.strayInPlain ? 0 : strays.length; i > 0; i--)
      add(this.records.length - i * RECORD_BYTES, MAY_MATCH);
    if (joined) add(-1, MAY_MATCH);
    else needles.forEach((_, i) => add(i * RECORD_BYTES, this.mark));
    searchMemory[0] = count;
  }

  /** The index of a byte inside the first hit from `from` on, or -1. `from` only rises, and `to` stays, until `begin`. */
  next(window: ByteWindow, from: number, to: number): number {
    return window.indexOfAddress(kernel.nextHit(window.address + from, window.address + to));
  }
}

function needleOf(spellings: Spelling[]): Needle {
  const joined = (parts: Buffer[]): Buffer => Buffer.concat(parts).subarray(0, MAX_NEEDLE_BYTES);
  return { bytes: joined(spellings.map(({ bytes }) => bytes)), folds: joined(spellings.map(({ folds }) => folds)) };
}
