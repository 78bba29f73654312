import { isUtf8 } from 'node:buffer';
import type { Range } from '#shared/range';
import { lineForTerminal, nameFor, safeForTerminal, stripEscapes } from '#shared/text/escapes';
import type { Excerpt, LineStyle } from '#engine/export/excerpt';
import { Labels, type LabelOptions } from '#engine/export/labels';
import { matchAsWritten, withoutCrs } from '#engine/export/line-writer';
import { PieceSplitter, readChunks, readPieces, type Chunk } from '#engine/lines/pieces';
import type { TextFile } from '#engine/lines/text-file';
import { WovenText } from '#engine/weave/woven-text';
import { PartLabels } from './part-labels';
import { output, outputBehind } from './output';
import { isTerminal } from './terminal';

/** Writes lines with their own colours, and those of their labels and matches. */
export const outputLines = (lines: string | Buffer): Promise<void> => output(lines, { coloured: true });

/** Writes lines of a file as UTF-8 with LF: untouched into a pipe, and made harmless on a terminal. */
export class LinePrinter {
  readonly style: LineStyle;
  readonly labels: Labels;
  /** How many more lines may be written. */
  linesLeft: number;
  hasPrinted = false;
  /** The last line that was written is not whole. */
  midLine = false;
  private readonly partLabels?: PartLabels;
  private splitter?: { text: TextFile; pieces: PieceSplitter };

  constructor(readonly options: LabelOptions & { onlyMatches?: boolean; maxLines?: number }) {
    const { onlyMatches, colour: coloursMatches, maxLines = Infinity } = options;
    this.style = {
      form: 'lines',
      terminal: isTerminal(1),
      onlyMatches,
      placesMatches: options.offsets,
      coloursMatches,
    };
    this.labels = new Labels({ ...options, name: options.name && nameFor(options.name, this.style.terminal) });
    this.partLabels = options.name === undefined ? undefined : new PartLabels(options, this.style.terminal);
    this.linesLeft = maxLines;
  }

  /** @param confirm Throws unless what has just been read is still the text. */
  async printExcerpt(text: TextFile, excerpt: Excerpt, confirm: () => Promise<void>): Promise<void> {
    const { labels } = this;
    const { made } = excerpt;
    this.hasPrinted = true;
    if (made) {
      await confirm();
      if (this.partLabels && text instanceof WovenText)
        await outputLines(await this.partLabels.addTo(text, excerpt, made, labels));
      else for (const bytes of labels.needed ? labels.of(made) : [made.text]) await outputLines(bytes);
      labels.lastEnd = excerpt.end;
    } else if (this.style.onlyMatches) await outputLines(labels.separatorBefore(excerpt.start, excerpt.end));
    else {
      for await (const chunks of readChunks(text, [[excerpt]])) {
        await confirm();
        // After an error, a span comes again from its start.
        if (chunks.at(-1)!.end > (labels.lastEnd ?? 0)) await this.print(text, chunks);
      }
    }
  }

  async print(text: TextFile, chunks: Chunk[]): Promise<void> {
    const { labels } = this;
    if (this.splitter?.text !== text) this.splitter = { text, pieces: new PieceSplitter(text) };
    for (const chunk of chunks) {
      const { window, start, end } = chunk;
      const bytes = window.bytes.subarray(start - window.startOffset, end - window.startOffset);
      let lines = labels.separatorBefore(start, end);
      if (this.mayBeVerbatim(text) && (window.isKnownPlain || isUtf8(bytes))) {
        this.midLine = bytes.at(-1) !== 10;
        await outputBehind(text.format.ending.kind === 'auto' ? withoutCrs(bytes) : bytes);
        if (chunk.closes) await this.endLine();
        continue;
      }
      const labelOf = await this.labellerOf(text, chunk);
      for (const piece of this.splitter.pieces.split(chunk)) {
        if (this.linesLeft <= 0) break;
        if (piece.opens && !this.midLine && labels.needed) lines += labelOf(piece);
        lines += this.shown(piece.text, piece.closes);
        this.midLine = !piece.closes;
        if (!piece.closes) continue;
        lines += '\n';
        this.linesLeft--;
      }
      await outputLines(lines);
    }
  }

  /** Writes matches of a line that is too long for a worker to write, each on a line of its own. */
  async printMatches(text: TextFile, line: number | undefined, matches: Range[]): Promise<void> {
    const labelOf = await this.labellerOf(text, matches[0]!);
    for await (const pieces of readPieces(text, [matches])) {
      let lines = '';
      for (const { opens, closes, start, text: match } of pieces) {
        if (opens) lines += labelOf({ start, line });
        lines += matchAsWritten(stripEscapes(match), this.style) + (closes ? '\n' : '');
      }
      await outputLines(lines);
    }
  }

  /** Entries that a worker has made. The last line has no LF if `printRestOfLine` is to go on with it. */
  async printEntries(bytes: Buffer): Promise<void> {
    this.hasPrinted ||= bytes.length > 0;
    if (!this.style.terminal && this.linesLeft === Infinity) return outputLines(bytes);
    const lines = bytes.toString().split('\n');
    const start = lines.pop()!;
    const taken = lines.slice(0, this.linesLeft);
    this.linesLeft -= taken.length;
    await outputLines(taken.map((line) => `${this.shown(line, true)}\n`).join('') + (this.linesLeft > 0 ? start : ''));
  }

  /** Writes the line at `start`, however long. */
  async printRestOfLine(text: TextFile, start: number): Promise<void> {
    if (this.linesLeft <= 0) return;
    this.linesLeft--;
    this.hasPrinted = true;
    for await (const pieces of readPieces(text, [[{ start, end: await text.lines.step(start, 1) }]])) {
      await outputLines(pieces.map((piece) => this.shown(piece.text, piece.closes)).join(''));
    }
    await outputLines('\n');
  }

  /** Ends a line that was broken off. */
  async endLine(): Promise<void> {
    if (this.midLine) await outputLines('\n');
    this.midLine = false;
  }

  private async labellerOf(text: TextFile, range: Range): Promise<Labels['labelOf']> {
    const { partLabels, labels } = this;
    return partLabels && text instanceof WovenText ? partLabels.within(text, range) : (span) => labels.labelOf(span);
  }

  private shown(text: string, endsLine: boolean): string {
    return !this.style.terminal ? text : endsLine ? lineForTerminal(text) : safeForTerminal(text);
  }

  /** Whether the bytes might go out as they are, but for a CR, without being split into lines. */
  mayBeVerbatim({ codec }: TextFile): boolean {
    const plain = codec.bytewise && codec.charset.name === 'utf-8';
    return plain && !this.style.terminal && !this.labels.needed && this.linesLeft === Infinity;
  }
}
