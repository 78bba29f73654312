import { FathomError } from '#shared/errors';
import { ioError } from '../source/io-error';
import type { SourceDescription } from '../source/source-reader';
import { SpoolFile, type SpoolOptions } from '../source/spool-file';
import { Supply } from '../source/supply';

/** A temporary file that is written once and then read. It has no name, so even a crash leaves nothing behind. */
export class ScratchFile extends Supply {
  override done = true;
  override progress = 1;

  private constructor(
    private readonly file: SpoolFile,
    private readonly folder: string,
  ) {
    super();
  }

  static async create(options: SpoolOptions): Promise<ScratchFile> {
    return new ScratchFile(await SpoolFile.create('sorting', options), options.folder);
  }

  get description(): SourceDescription {
    return this.file.description;
  }

  async append(bytes: Buffer): Promise<void> {
    await this.file.append(bytes).catch((error: unknown) => {
      const task = `write temporary files in ${this.folder}`;
      // Its own error is of the reserve that it leaves.
      throw error instanceof FathomError
        ? new FathomError('io', `Cannot ${task}: the disk is nearly full.`)
        : ioError(task, error);
    });
    this.length += bytes.length;
  }

  read(byteOffset: number, into: Buffer): Promise<Buffer> {
    return this.file.read(byteOffset, into);
  }

  close(): Promise<void> {
    return this.file.close();
  }
}
