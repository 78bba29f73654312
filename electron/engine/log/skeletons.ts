import { ESC_BYTE } from '#shared/text/escapes';
import { kernel, registers } from '../kernel/kernel';
import type { EntryLines, EntryWalker } from './entry-walker';

// The *skeleton* of a line is its bytes, with all words that have a digit taken for the same. A log has few, so what has
// been learnt of one line serves millions, for a tenth of what it costs to read them as entries.

/** A log with more has few lines of each, and gains little. */
const KEPT_SKELETONS = 32_768;
const IN_WORD = /[\w.-]/;

const cutsWord = (line: string, at: number): boolean =>
  IN_WORD.test(line.charAt(at - 1)) && IN_WORD.test(line.charAt(at));

/** Where a line has a text as whole words, if it has that once. All lines of its skeleton have their own there. */
export function onlyPlaceOf(text: string, line: string): number | undefined {
  let found: number | undefined;
  for (let at = -1; text && (at = line.indexOf(text, at + 1)) >= 0;) {
    if (cutsWord(line, at) || cutsWord(line, at + text.length)) continue;
    if (found !== undefined) return undefined;
    found = at;
  }
  return found;
}

/** What `kernel.passPieces` takes to get over a text in ASCII. */
export const countPieces = (text: string): number => text.match(/[\w.-]+|./gs)?.length ?? 0;

/** What is known of the skeletons of one log, in a worker. */
export class Skeletons<Known> {
  private readonly known = new Map<number, { check: number; known: Known }>();
  private hash = -1;
  private check = 0;

  /** Only an entry of one line has a skeleton. */
  find({ codec, window }: EntryWalker, { first, last }: EntryLines): Known | undefined {
    this.hash = -1;
    if (first !== last || first.cut || !codec.bytewise) return undefined;
    this.hash = kernel.hashSkeleton(window.address + first.textStart, window.address + first.textEnd);
    this.check = registers[0]!;
    const found = this.known.get(this.hash);
    return found?.check === this.check ? found.known : undefined;
  }

  /** For the entry that was looked for last. An escape has digits, and may run into a word. */
  learn({ window }: EntryWalker, { first }: EntryLines, make: () => Known | undefined): void {
    if (this.hash < 0 || this.known.size >= KEPT_SKELETONS || window.indexOf(ESC_BYTE, first.start, first.end) >= 0)
      return;
    const known = make();
    if (known !== undefined) this.known.set(this.hash, { check: this.check, known });
  }
}

/** A slice of a string keeps all of that alive. */
export const ownCopy = (text: string): string => Buffer.from(text, 'utf16le').toString('utf16le');
