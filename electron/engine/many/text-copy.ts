import type { Range } from '#shared/range';
import { PieceSplitter, readChunks } from '../lines/pieces';
import type { TextFile } from '../lines/text-file';
import type { SourceDescription } from '../source/source-reader';
import { SpoolFile, type SpoolOptions } from '../source/spool-file';
import { Supply } from '../source/supply';

/** Lines of other texts, in UTF-8, in a temporary file. Whoever makes it also ends it. */
export class TextCopy extends Supply {
  override progress = 0;

  private constructor(private readonly file: SpoolFile) {
    super();
  }

  static async create(name: string, { folder, reserveBytes }: SpoolOptions): Promise<TextCopy> {
    return new TextCopy(await SpoolFile.create(name, { folder, reserveBytes }));
  }

  get description(): SourceDescription {
    return this.file.description;
  }

  read(byteOffset: number, into: Buffer): Promise<Buffer> {
    return this.file.read(byteOffset, into);
  }

  /** CRLF and LF stay as they are, and any other ending becomes LF. */
  async append(text: TextFile, range: Range, signal?: AbortSignal): Promise<void> {
    const splitter = new PieceSplitter(text);
    const { kind } = text.format.ending;
    for await (const chunks of readChunks(text, [[range]], signal)) {
      await text.checkEncoding(chunks[0]!.window);
      let lines = '';
      for (const { text: line, ending, closes } of chunks.flatMap((chunk) => splitter.split(chunk)))
        lines += line + (kind === 'auto' ? ending : ending || (closes && kind === 'record') ? '\n' : '');
      const bytes = Buffer.from(lines);
      await this.file.append(bytes);
      this.length += bytes.length;
      this.progress = chunks.at(-1)!.end / text.size;
      this.changed.notify();
    }
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  end(): Promise<void> {
    return this.file.close();
  }
}
