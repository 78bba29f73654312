import { FathomError, isCancelled, isOutdated } from '#shared/errors';
import type { TextFormat } from '#shared/text/format';
import { spoolFolder } from '../base/folders';
import type { Engine } from '../file/engine';
import { OpenFile, type OpenOptions } from '../file/open-file';
import type { TextFile } from '../lines/text-file';
import type { Target } from '../open/open-source';
import { ioError } from '../source/io-error';
import type { Supply } from '../source/supply';
import type { ManySource } from './spec';
import { fitsIn, isEmpty } from './text-format';
import { TextCopy } from './text-copy';

/** The lines of a file that has been copied, as a file of their own. */
export function openCopy(engine: Engine, supply: Supply, of: OpenFile, options: OpenOptions): Promise<OpenFile> {
  const { name, modifiedAt } = of.log.facts;
  const choice = { encoding: 'utf-8' };
  return OpenFile.open(engine, { name, supply }, { ...options, choice, logChoice: of.logChoice, modifiedAt });
}

interface Conversion {
  of: TextFile;
  edits: number;
  supply: TextCopy;
  file: OpenFile;
  stopping: AbortController;
  running?: Promise<void>;
  /** The length of the copy when it first had all that there was. */
  caughtUpAt?: number;
}

/** One of many files. If its encoding or line ending is not that of the others, what is shown is a converted copy. */
export class PartFile {
  /** It was not there, or had nothing to show, when the others were laid out. So it goes at the end. */
  isLate = false;
  /** It has lost its name, and has none that is known. */
  isNameless = false;
  /** When it last changed, by `Date.now()`. */
  changedAt = 0;
  private conversion?: Conversion;

  /** @param target Where it is now. */
  constructor(
    readonly source: ManySource,
    public target: Target,
    readonly file: OpenFile,
    private readonly owner: { engine: Engine; options: OpenOptions; onChange(): void },
  ) {
    this.listenTo(file);
  }

  get shown(): OpenFile {
    return this.conversion?.file ?? this.file;
  }

  get isEmpty(): boolean {
    return isEmpty(this.shown.text);
  }

  get isReady(): boolean {
    const { conversion, file } = this;
    if (conversion) return conversion.file.text.size >= (conversion.caughtUpAt ?? Infinity);
    return !file.loading || this.isEndless;
  }

  get progress(): number {
    return this.isReady ? 1 : Math.min(this.file.progress ?? 1, this.conversion?.supply.progress ?? 1, 0.99);
  }

  get failure(): FathomError | undefined {
    return this.file.failure ?? this.conversion?.supply.failure;
  }

  /** Starts, restarts or drops the copy, so that what is shown is in this format. */
  async adapt(format: TextFormat): Promise<void> {
    const { text, name } = this.file;
    const { conversion } = this;
    const { engine, options } = this.owner;
    const fits = fitsIn(text, format);
    if (conversion && (fits || conversion.of !== text || conversion.edits !== text.edits)) await this.dropCopy();
    if (fits || this.conversion) return;
    const supply = await TextCopy.create(name, { folder: spoolFolder(engine.folders) });
    const file = await openCopy(engine, supply, this.file, options);
    this.conversion = { of: text, edits: text.edits, supply, file, stopping: new AbortController() };
    this.listenTo(file);
  }

  want(): void {
    this.file.want();
    if (this.conversion) this.conversion.running ??= this.convert(this.conversion);
  }

  stop(): void {
    this.file.stop();
    this.conversion?.stopping.abort();
    this.want();
  }

  async close(): Promise<void> {
    await this.dropCopy();
    await this.file.close();
  }

  /** A pipe in a window, or one that is followed, has no end to wait for. */
  private get isEndless(): boolean {
    const { patient, waitForMissing: follows = false } = this.owner.options;
    return this.file.progress === undefined && (follows || !patient);
  }

  private listenTo(file: OpenFile): void {
    file.changed.subscribe(() => {
      this.changedAt = Date.now();
      this.owner.onChange();
    });
  }

  private async dropCopy(): Promise<void> {
    const { conversion } = this;
    this.conversion = undefined;
    conversion?.stopping.abort();
    await conversion?.running;
    await conversion?.file.close();
    await conversion?.supply.end();
  }

  /** Goes on as the file grows. A half-written line waits, since it may end in half a character. */
  private async convert(conversion: Conversion): Promise<void> {
    const { file, owner } = this;
    const { of: text, supply, stopping } = conversion;
    const { dataStart } = text.format;
    try {
      for (let start = dataStart; ;) {
        const { count } = file.changed;
        const { size } = text;
        const [isFirst, { loading }] = [conversion.caughtUpAt === undefined, file];
        // At first nothing is known of a writer, and only a follower must assume one.
        const mayGrow = loading || (isFirst ? owner.options.waitForMissing && !file.spool : file.watched);
        const end = mayGrow ? await text.lines.step(size, 0) : size - ((size - dataStart) % text.codec.charset.unit);
        if (start < end) await supply.append(text, { start, end }, stopping.signal);
        start = Math.max(start, end);
        if (isFirst && (!loading || this.isEndless)) {
          conversion.caughtUpAt = supply.length;
          owner.onChange();
        }
        await file.changed.after(count, stopping.signal);
      }
    } catch (error) {
      // Its owner then starts another.
      if (isOutdated(error)) return;
      if (conversion === this.conversion && (conversion.caughtUpAt === undefined || !isCancelled(error))) {
        const stopped = new FathomError('cancelled', `Stopped converting ${file.name}; only the text so far is shown.`);
        supply.failure = isCancelled(error) ? stopped : ioError(`convert ${file.name}`, error);
      }
      [supply.done, conversion.caughtUpAt] = [true, supply.length];
      supply.changed.notify();
    }
  }
}
