import type { Conversion } from '#shared/api/requests';
import { FathomError, cancelled } from '#shared/errors';
import { formatCount, plural } from '#shared/quantities';
import { clamp, type Range } from '#shared/range';
import { READ_SKEW } from '../base/copy-bytes';
import { readChunks, type Chunk } from '../lines/pieces';
import type { TextFile } from '../lines/text-file';
import { bomOf, startsWithBom } from '../text/detect-encoding';
import { Converter, converts, type Converted } from './converter';
import { selectedExcerpts, spansOf, type Selection } from './selection';

/** Larger writes make Linux take huge pages for its cache, which on a virtual machine can be slow to come by. */
const COPY_BYTES = 1024 * 1024;

export interface ExportSpec extends Selection {
  conversion: Conversion;
  /** The range is raw bytes, so it gets no BOM of its own. */
  rawBytes?: boolean;
  /** The sink wants to know where lines end. */
  marksLines?: boolean;
  /** What an error calls the text, where its line numbers are not those of the user's file. */
  linesOf?: string;
}

/** Where an export goes. */
export interface Sink {
  /** The buffer is used again once the promise has settled. */
  write(bytes: Buffer, lineEnds?: number[]): Promise<void>;
}

export interface ExportControl {
  signal?: AbortSignal;
  onProgress?: (progress: number) => void;
}

/** What a sink is filled by. */
export type Job = Pick<Export, 'run' | 'bytes' | 'partPrefix' | 'warning'>;

/** One export. Making it checks the conversions, so that a mistake is reported before any file is made. */
export class Export {
  bytes = 0;
  /** What each further part of a split export must start with: a BOM, where it tells how the text is to be read. */
  partPrefix: Buffer = Buffer.alloc(0);
  private readonly converter?: Converter;

  constructor(
    private readonly text: TextFile,
    private readonly spec: ExportSpec,
  ) {
    if (converts(spec.conversion)) this.converter = new Converter(text.codec, spec.conversion);
  }

  get warning(): string | undefined {
    const count = this.converter?.replacedBadBytes;
    return count
      ? `${plural(count, 'byte')} that ${this.text.format.encoding} cannot explain became U+FFFD.`
      : undefined;
  }

  async run(sink: Sink, { signal, onProgress }: ExportControl): Promise<void> {
    const { text, spec, converter } = this;
    const { range } = spec;
    const { edits } = text;
    const progress = (offset: number): void => onProgress?.((offset - range.start) / (range.end - range.start));
    const write = async (bytes: Buffer, lineEnds?: number[]): Promise<void> => {
      if (signal?.aborted) throw cancelled();
      if (text.closedFor) throw text.closedFor;
      this.bytes += bytes.length;
      if (bytes.length > 0) await sink.write(bytes, lineEnds);
    };

    const whole = !converter && !spec.filter;
    const body = { start: whole ? range.start : Math.max(range.start, text.format.dataStart), end: range.end };
    const target = converter?.target ?? text.codec.charset;
    if (target.unit > 1 && !spec.rawBytes) this.partPrefix = bomOf(target.name);
    await write(await this.preamble(body.start));
    if (whole && !spec.marksLines) await this.copy(body, write, progress);
    else {
      const style = { form: converter || spec.marksLines ? 'none' : 'exact' } as const;
      for await (const excerpt of selectedExcerpts(
        text,
        { ...spec, range: body },
        { style, signal, onProgress: progress },
      )) {
        if (excerpt.made && style.form === 'exact') await write(excerpt.made.text);
        else {
          for await (const chunks of readChunks(text, [spansOf(excerpt)], signal)) {
            await write(...(await this.bytesOf(chunks, signal)));
            if (!spec.filter) progress(chunks.at(-1)!.end);
          }
        }
      }
      if (converter) await write(...(await this.encode(converter, converter.finish(range.end - 1), signal)));
    }
    if (await text.isRewrittenSince(edits)) {
      throw new FathomError('changed', 'The file was rewritten while it was being exported.');
    }
  }

  /** UTF-16 and UTF-32 need their BOM to be read back for certain. UTF-8 keeps its own only with the first line. */
  private async preamble(start: number): Promise<Buffer> {
    const { text, spec, converter } = this;
    const { encoding } = text.format;
    if (spec.conversion.encoding) return converter!.target.unit > 1 ? bomOf(converter!.target.name) : Buffer.alloc(0);
    const wanted =
      spec.range.start === 0
        ? !spec.filter || text.codec.charset.unit > 1
        : !spec.rawBytes && text.codec.charset.unit > 1;
    const head = await text.source.read(0, Math.min(4, text.size));
    return start > 0 && wanted && startsWithBom(head, encoding) ? bomOf(encoding) : Buffer.alloc(0);
  }

  /** Reads the next buffer while the last is being written. */
  private async copy({ start, end }: Range, write: Sink['write'], progress: (offset: number) => void): Promise<void> {
    const buffers = [0, 1].map(() =>
      Buffer.allocUnsafe(READ_SKEW + clamp(end - start, 0, COPY_BYTES)).subarray(READ_SKEW),
    );
    let writing = Promise.resolve();
    for (let offset = start; offset < end; offset += COPY_BYTES) {
      const [bytes] = await Promise.all([
        this.text.source.read(offset, Math.min(COPY_BYTES, end - offset), buffers.reverse()[0]),
        writing,
      ]);
      writing = write(bytes);
      progress(offset);
    }
    await writing;
  }

  private async bytesOf(chunks: Chunk[], signal?: AbortSignal): Promise<Parameters<Sink['write']>> {
    const { converter } = this;
    if (!converter) return this.gather(chunks);
    await this.text.checkEncoding(chunks[0]!.window);
    return this.encode(
      converter,
      chunks.flatMap((chunk) => converter.convert(chunk)),
      signal,
    );
  }

  private gather(chunks: Chunk[]): Parameters<Sink['write']> {
    const lineEnds: number[] = [];
    let length = 0;
    const parts = chunks.map(({ window, start, end }) => {
      const [from, to] = [start - window.startOffset, end - window.startOffset];
      for (let at = from; this.spec.marksLines && (at = this.text.codec.breaks.next(window, at, to)) >= 0;) {
        lineEnds.push(length + at - from);
      }
      length += to - from;
      return window.bytes.subarray(from, to);
    });
    return [parts.length === 1 ? parts[0]! : Buffer.concat(parts), lineEnds];
  }

  private async encode(
    converter: Converter,
    lines: Converted[],
    signal?: AbortSignal,
  ): Promise<Parameters<Sink['write']>> {
    const together = this.spec.marksLines ? undefined : converter.encode(lines.map((line) => line.text).join(''));
    if (together) return [together];
    const parts: Buffer[] = [];
    const lineEnds: number[] = [];
    let length = 0;
    for (const line of lines) {
      const bytes = converter.encode(line.text);
      if (!bytes) throw await this.unencodable(converter, line, signal);
      parts.push(bytes);
      length += bytes.length;
      if (line.endsLine) lineEnds.push(length);
    }
    return [Buffer.concat(parts), lineEnds];
  }

  private async unencodable(
    converter: Converter,
    { text, offset }: Converted,
    signal?: AbortSignal,
  ): Promise<FathomError> {
    const character = [...text].find((one) => !converter.encode(one)) ?? '\ufffd';
    const code = character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
    const what =
      character === '\ufffd' ? 'a bad byte' : `U+${code}${/\p{C}/u.test(character) ? '' : ` (${character})`}`;
    const { linesOf } = this.spec;
    const line = formatCount(await this.text.lines.numberAt(offset, signal)) + (linesOf ? ` of ${linesOf}` : '');
    return new FathomError(
      'invalid',
      `Cannot export line ${line}: it holds ${what}, which ${converter.target.name} lacks.`,
    );
  }
}
