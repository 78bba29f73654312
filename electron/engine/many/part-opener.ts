import { FathomError } from '#shared/errors';
import type { Archive } from '../archive/archive';
import { spoolFolder } from '../base/folders';
import type { Engine } from '../file/engine';
import { OpenFile, type OpenOptions } from '../file/open-file';
import type { Target } from '../open/open-source';
import { Slice } from '../source/slice';
import { spareDescriptors } from './descriptors';
import { PartFile, openCopy } from './part-file';
import type { ManySource } from './spec';
import { TextCopy } from './text-copy';

export interface ManyOptions extends OpenOptions {
  /** What the user has said of one file, where it is not said of all. */
  choicesFor?: (source: ManySource) => Pick<OpenOptions, 'choice' | 'logChoice'>;
  /** The rotated parts that lie before so many last lines are not wanted. */
  lastLines?: number;
}

/** Thrown by an archive that has several files, for its opener to open each. */
export class SeveralMembers extends FathomError {
  constructor(readonly archive: Archive) {
    super('invalid', `${archive.name} holds several files; --member picks one.`);
  }
}

/** So many files are opened at once. */
const AT_ONCE = 8;
/** A compressed file is itself and its pack, and one in an archive may be packed twice. */
const DESCRIPTORS = { plain: 1, unpacked: 3 };

/** Opens files, a few at a time. Those for which the process has no descriptors are copied into one temporary file. */
export class PartOpener {
  private spare = spareDescriptors();
  private readonly lanes = Array.from({ length: AT_ONCE }, (): Promise<unknown> => Promise.resolve());
  private opened = 0;
  private overflow?: Promise<TextCopy>;
  private copying: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly engine: Engine,
    private readonly options: ManyOptions,
    private readonly onChange: () => void,
  ) {}

  open(source: ManySource, target: Target): Promise<PartFile> {
    const lane = this.opened++ % AT_ONCE;
    const opening = this.lanes[lane]!.then(async () => this.adopt(source, target, await this.openFile(source, target)));
    this.lanes[lane] = opening.catch(() => undefined);
    return opening;
  }

  /** The names in an archive. */
  async membersOf(target: Target): Promise<string[]> {
    try {
      await (await this.openFile(target, target)).close();
      return [];
    } catch (error) {
      if (error instanceof SeveralMembers) return error.archive.members.map(({ name }) => name);
      throw error;
    }
  }

  adopt(source: ManySource, target: Target, file: OpenFile): PartFile {
    return new PartFile(source, target, file, { engine: this.engine, options: this.options, onChange: this.onChange });
  }

  async close(): Promise<void> {
    await (await this.overflow?.catch(() => undefined))?.end();
  }

  private async openFile(source: ManySource, target: Target): Promise<OpenFile> {
    const { options } = this;
    options.signal?.throwIfAborted();
    const file = await OpenFile.open(this.engine, target, {
      ...options,
      ...options.choicesFor?.(source),
      ...{ onePass: false, patient: options.patient && 'path' in target, waitForMissing: false, refusesBusy: true },
      async atArchive(archive) {
        await archive.list();
        if (archive.members.length > 0 && !archive.onlyMember) throw new SeveralMembers(archive);
      },
    });
    if ((this.spare -= file.spool ? DESCRIPTORS.unpacked : DESCRIPTORS.plain) >= 0 || !('path' in target)) return file;
    const copying = this.copying.then(() => this.copy(file)).finally(() => file.close());
    this.copying = copying.catch(() => undefined);
    return copying;
  }

  private async copy(file: OpenFile): Promise<OpenFile> {
    const { engine, options } = this;
    if (!this.overflow && (options.waitForMissing || !options.patient))
      options.onNotice?.(`The system lets too few files be open, so ${file.name} and those after it are not followed.`);
    const all = await (this.overflow ??= TextCopy.create('the files', { folder: spoolFolder(engine.folders) }));
    await file.loaded(undefined, options.signal);
    const range = await file.withText(async (text) => {
      const start = all.length;
      await all.append(text, { start: text.format.dataStart, end: text.size }, options.signal);
      return { start, end: all.length };
    });
    const slice = new Slice(file.name, all, range);
    slice.failure = file.failure;
    return openCopy(engine, slice, file, options);
  }
}
