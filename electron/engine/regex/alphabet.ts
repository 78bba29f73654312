import { UNREAD_COLUMN } from '../kernel/layout';

/** For each atom of a pattern, 1 if it matches the characters of this kind. Last comes 1 if they are past the BMP. */
export type Kind = Uint8Array;

const MAX_ASTRAL = 4096;

/**
 * Sorts characters into the kinds that a pattern tells apart, each with a column in the automaton's rows. V8 says which
 * atoms match a character, when that is first met. So classes, properties and case folding are V8's own.
 */
export class Alphabet {
  /** By column. The first columns have other uses. */
  readonly kinds: Kind[] = Array<Kind>(UNREAD_COLUMN + 1);
  /** By code unit; 0 until the character has been met. */
  readonly columns = new Uint16Array(0x10000);
  readonly unicode: boolean;
  private readonly atoms: RegExp[] = [];
  private readonly atomsBySource = new Map<string, number>();
  private readonly columnsByKind = new Map<string, number>();
  private readonly astral = new Map<number, number>();

  constructor(private readonly regex: RegExp) {
    this.unicode = regex.unicode;
  }

  escape(code: number): string {
    return this.unicode ? `\\u{${code.toString(16)}}` : `\\u${code.toString(16).padStart(4, '0')}`;
  }

  /** The number of the atom with this source, which matches one character. All are named before the first `columnOf`. */
  atomOf(source: string): number {
    if (!this.atomsBySource.has(source))
      this.atomsBySource.set(source, this.atoms.push(new RegExp(`^${source}`, this.regex.flags)) - 1);
    return this.atomsBySource.get(source)!;
  }

  /** @param code A code point in Unicode mode, and else a code unit. */
  columnOf(code: number): number {
    if (code <= 0xffff) return (this.columns[code] ||= this.sort(code));
    if (this.astral.size >= MAX_ASTRAL) this.astral.clear();
    if (!this.astral.has(code)) this.astral.set(code, this.sort(code));
    return this.astral.get(code)!;
  }

  private sort(code: number): number {
    const character = String.fromCodePoint(code);
    const kind = Uint8Array.from([...this.atoms.map((atom) => atom.test(character)), code > 0xffff], Number);
    const key = kind.join('');
    if (!this.columnsByKind.has(key)) this.columnsByKind.set(key, this.kinds.push(kind) - 1);
    return this.columnsByKind.get(key)!;
  }
}
