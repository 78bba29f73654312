import { isUtf8 } from 'node:buffer';
import type { AST } from '@eslint-community/regexpp';
import { ESC, ESC_BYTE } from '#shared/text/escapes';
import * as layout from '../kernel/layout';
import { END_COLUMN, MATCHED } from '../kernel/layout';
import { kernel, memory, registers, tableMemory } from '../kernel/kernel';
import type { Charset } from '../text/charset';
import { Alphabet } from './alphabet';
import { Dfa, allocate } from './dfa';
import { buildNfa } from './nfa';
import { States } from './states';
import { leastLength, parseRegex } from './syntax';

/** How the bytes that an automaton is given stand for text. */
export interface Reading {
  charset: Charset;
  /** Escapes are part of the text. */
  rawEscapes: boolean;
  /** Called now and then while states are being built. */
  checkIn: () => void;
}

const LF = 0x0a;

/** The columns that the kernel has. */
let entered: Uint8Array | undefined;

/** Whether a row is `MATCHED` or `FAILED`. */
export const isOver = (row: number): boolean => row <= MATCHED;

/** Says whether a regex matches a line, in time that is linear in the line. */
export class Automaton {
  /** The fewest characters of a line that matches. */
  readonly least: number;
  /** Where the kernel looks up characters past ASCII. It goes when the rows are dropped. */
  private cache = { address: 0, resets: -1 };
  private readonly columns = new Uint8Array(256);
  /** The bytes that it reads are UTF-8, and not those of a code page. Any other encoding is decoded first. */
  private readonly isUtf8: boolean;

  private constructor(
    readonly syntax: AST.Pattern,
    readonly dfa: Dfa,
    { charset, rawEscapes }: Reading,
  ) {
    this.isUtf8 = charset.name === 'utf-8' || charset.ambiguousBytes;
    const readable = this.isUtf8 ? 0x80 : 0x100;
    const bytes = Buffer.from(Array.from({ length: readable }, (_, byte) => byte));
    const text = this.isUtf8 ? bytes.toString() : charset.decode(bytes);
    this.columns.fill(layout.UNREAD_COLUMN);
    for (let byte = 0; byte < readable; byte++) {
      const column = dfa.alphabet.columnOf(text.charCodeAt(byte));
      if (column <= 0xff && (byte !== ESC_BYTE || rawEscapes)) this.columns[byte] = column;
    }
    this.columns[LF] = END_COLUMN;
    this.least = Math.min(2 ** 30, leastLength(syntax));
  }

  /** Nothing if the regex has something that an automaton cannot do. */
  static for(regex: RegExp, reading: Reading): Automaton | undefined {
    const syntax = parseRegex(regex.source, regex.unicode);
    const alphabet = new Alphabet(regex);
    const nfa = syntax && buildNfa(syntax, alphabet, 1);
    return nfa && new Automaton(syntax, new Dfa(new States(nfa, alphabet, 'any'), alphabet, reading.checkIn), reading);
  }

  /** Tests the lines in the kernel's list, as far as the steps are known. */
  markLines(count: number, dropsCr: boolean): void {
    const first = this.dfa.start();
    this.enter();
    kernel.markMatches(count, first, this.least, dropsCr);
  }

  /** Whether the line matches, given the row after all of its text. */
  ends(row: number): boolean {
    return (isOver(row) ? row : this.dfa.next(row, END_COLUMN)) === MATCHED;
  }

  readText(row: number, text: string): number {
    const { dfa } = this;
    const { alphabet } = dfa;
    // The kernel is several times faster, even with the copy. But it would take these for an ending and an escape.
    const suits = this.isUtf8 && alphabet.unicode && !text.includes('\n') && !text.includes(ESC);
    if (suits && 3 * text.length <= layout.PART_BYTES)
      return this.readBytes(row, layout.OUTPUT, layout.OUTPUT + memory.write(text, layout.OUTPUT, layout.PART_BYTES))!;
    for (let i = 0; i < text.length && !isOver(row); i++) {
      const code = alphabet.unicode ? text.codePointAt(i)! : text.charCodeAt(i);
      if (code > 0xffff) i++;
      row = dfa.next(row, alphabet.columnOf(code));
    }
    return row;
  }

  /**
   * Reads the bytes between two addresses, which hold no LF. Nothing if they must be decoded first: for a bad byte, a
   * rare escape, or a character that the regex takes for two.
   */
  readBytes(row: number, at: number, end: number): number | undefined {
    const { dfa } = this;
    this.enter();
    for (;;) {
      row = kernel.stepThrough(at, end, row, this.cache.resets === dfa.resets ? this.cache.address : 0);
      at = registers[0]!;
      if (at >= end || isOver(row)) return row;
      const byte = memory[at]!;
      let [column, length] = [this.columns[byte]!, 1];
      if (column === layout.UNREAD_COLUMN) {
        length = Math.clz32(~(byte << 24));
        const bytes = memory.subarray(at, Math.min(end, at + length));
        if (!this.isUtf8 || length < 2 || !isUtf8(bytes) || (length === 4 && !dfa.alphabet.unicode)) return undefined;
        column = dfa.alphabet.columnOf(bytes.toString().codePointAt(0)!);
        if (column < dfa.width) this.remember(bytes, column);
      }
      row = dfa.next(row, column);
      at += length;
    }
  }

  private remember(bytes: Buffer, column: number): void {
    const { resets } = this.dfa;
    if (this.cache.resets !== resets)
      this.cache = { address: layout.TABLES + allocate(8 << layout.CACHE_BITS), resets };
    const key = bytes.readUIntLE(0, bytes.length) | 0;
    const entry =
      (this.cache.address - layout.TABLES) / 4 + 2 * (Math.imul(key, layout.CACHE_FACTOR) >>> (32 - layout.CACHE_BITS));
    tableMemory[entry] = key;
    tableMemory[entry + 1] = 4 * column;
  }

  private enter(): void {
    if (entered !== this.columns) memory.set((entered = this.columns), layout.COLUMNS);
  }
}
