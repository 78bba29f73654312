/** An encoding, with what it takes to start reading in the middle of a file. */
export interface Charset {
  readonly name: string;
  /** The size of a code unit. Characters start at multiples of it, counted from the start of the text. */
  readonly unit: number;
  /** The bytes of one character can also appear inside another, or across two. */
  readonly ambiguousBytes: boolean;
  /** Each bad byte, or broken sequence, becomes U+FFFD. */
  decode(bytes: Buffer): string;
  /** Nothing if the encoding lacks one of the characters. */
  encode(text: string): Buffer | undefined;
  /** The `widths` of a row that holds `bytes`, which decode to `text`. */
  widths(bytes: Buffer, text: string): number | string;
  /** The index of the character that holds `index`. The text starts at index `origin`, which may be negative. */
  characterStart(bytes: Buffer, index: number, origin: number): number;
}

/** No byte, as past the end of a buffer, is no letter. */
export function isAsciiLetter(byte = 0): boolean {
  return (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
}
