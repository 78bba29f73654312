import type { RowEntry } from '../log/row-entry';

/** Which of several files a row comes from. */
export interface Origin {
  /** Its place among them. */
  part: number;
  name: string;
  /** The place of what the user named, which a rotated set's parts share; and its short name. */
  source: number;
  label: string;
}

/** A line, a piece of a long line, a folded run of NULs, or sixteen bytes of the hex view. */
export interface Row {
  /** The byte offset of the row's first byte. */
  offset: number;
  /** The byte offset just past the row, its line ending included. */
  end: number;
  /** Without the line ending. In the hex view, one character for each byte. */
  text: string;
  /** Bytes for each UTF-16 code unit of `text`: one number for all, or a digit for each. */
  widths: number | string;
  ending: string;
  /** The line began on an earlier row. */
  continued: boolean;
  /** The exact line number; absent until the index gets here. */
  line?: number;
  /** While a run is `measuring` it may reach further than the row says, so the rows beyond it are not known. */
  nul?: 'measured' | 'measuring';
  /** In a filtered view: shown for its neighbour's sake. */
  context?: boolean;
  hex?: boolean;
  /** The further lines that it stands for: those of a CSV record, or of a stack trace that is `folded` away. */
  extraLines?: number;
  /** Its text is only the first line of its bytes. */
  folded?: boolean;
  entry?: RowEntry;
  origin?: Origin;
  /** It is the first row of its origin. */
  opens?: true;
}

/** Consecutive rows of a view. */
export interface Page {
  rows: Row[];
  atStart: boolean;
  atEnd: boolean;
}

type Decoded = Pick<Row, 'offset' | 'text' | 'widths'>;

export const HEX_ROW_BYTES = 16;

/** The byte offset of the character at `index`. */
export function byteAt({ offset, widths }: Decoded, index: number): number {
  if (typeof widths === 'number') return offset + index * widths;
  let byteOffset = offset;
  for (let i = 0; i < index; i++) byteOffset += widths.charCodeAt(i) - 48;
  return byteOffset;
}

/** The index of the first character at or after `byteOffset`. */
export function indexAt({ offset, text, widths }: Decoded, byteOffset: number): number {
  if (typeof widths === 'number') return Math.max(0, Math.min(text.length, Math.ceil((byteOffset - offset) / widths)));
  let index = 0;
  for (let at = offset; index < text.length && (at < byteOffset || widths[index] === '0'); index++) {
    at += widths.charCodeAt(index) - 48;
  }
  return index;
}
