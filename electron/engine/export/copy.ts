import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import { formatSize } from '#shared/quantities';
import type { Range } from '#shared/range';
import { stripEscapes } from '#shared/text/escapes';
import { HEX_ROW_BYTES } from '#shared/api/row';
import { readPieces } from '../lines/pieces';
import type { TextFile } from '../lines/text-file';
import { RECORD, spanAt } from './excerpt';
import { selectedExcerpts, type Selection } from './selection';

export interface CopyOptions {
  numbered: boolean;
  rawEscapes: boolean;
  signal?: AbortSignal;
  onProgress?: (progress: number) => void;
}

function checkSize(bytes: number): void {
  if (bytes <= limits.copyBytes) return;
  throw new FathomError(
    'too-large',
    `The selection is over ${formatSize(limits.copyBytes)}, too much for the clipboard.`,
  );
}

/** The text of a selection as shown, with the file's own line endings. */
export async function copyText(text: TextFile, { range, filter }: Selection, options: CopyOptions): Promise<string> {
  const inText = { start: Math.max(range.start, text.format.dataStart), end: Math.min(range.end, text.size) };
  const { numbered, rawEscapes, signal } = options;
  const isRecord = text.format.ending.kind === 'record';
  const onProgress = (offset: number): void =>
    options.onProgress?.((offset - inText.start) / (inText.end - inText.start));
  let [copied, bytes] = ['', 0];
  const open = (line: number | undefined): void => {
    if (isRecord && copied) copied += '\n';
    if (numbered) copied += `${line}:`;
  };
  const style = { form: 'shown', rawEscapes } as const;
  for await (const excerpt of selectedExcerpts(
    text,
    { range: inText, filter },
    { style, numbered, signal, onProgress },
  )) {
    const { made } = excerpt;
    if (made) {
      for (let at = 0, from = 0; at < made.records.length; at += RECORD.length) {
        const { start, end, line } = spanAt(made, at);
        checkSize((bytes += end - start));
        open(line);
        copied += made.text.toString('utf8', from, (from = made.records[at + RECORD.textEnd]! - made.baseText));
      }
      continue;
    }
    checkSize((bytes += excerpt.end - excerpt.start));
    for await (const pieces of readPieces(text, [[excerpt]], signal)) {
      for (const piece of pieces) {
        if (piece.opens) open(piece.line);
        copied += (rawEscapes ? piece.text : stripEscapes(piece.text)) + piece.ending;
      }
    }
  }
  return copied;
}

/** The bytes of a range in hex, a row to a line. */
export async function copyHex({ source }: TextFile, { start, end }: Range): Promise<string> {
  const length = Math.max(0, Math.min(end, source.size) - start);
  checkSize(length * 3);
  const pairs = (await source.read(start, length)).toString('hex');
  return pairs.replace(
    /..(?!$)/g,
    (pair, index: number) => `${pair}${(start + index / 2 + 1) % HEX_ROW_BYTES ? ' ' : '\n'}`,
  );
}
