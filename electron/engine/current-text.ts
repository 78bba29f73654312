import { join } from 'node:path';
import { FathomError } from '#shared/errors';
import type { DetectedFormat, FormatChoice } from '#shared/text/format';
import type { Folders } from './folders';
import { CachedIndex } from './lines/cached-index';
import type { Geometry, TaskRunner } from './scan/task';
import type { ByteSource } from './source/byte-source';
import { FileSource } from './source/file-source';
import { TextFile } from './text-file';
import { FormatDetection } from './text/format-detection';

export interface Engine {
  runner: TaskRunner;
  folders: Folders;
  geometry?: Geometry;
}

export interface TextOptions {
  name: string;
  choice: FormatChoice;
  useCache: boolean;
  /** A reader has met bytes that do not fit the encoding of `text`. */
  onMisfits(text: TextFile, misfits: number[]): Promise<void>;
  /** The text is another, or more is known of its format. */
  onChange(): void;
}

const essence = ({ encoding, ending, dataStart }: DetectedFormat): string =>
  JSON.stringify([encoding, ending, dataStart]);

/** Keeps a source read in the right format, and makes a new text when either changes. One call at a time. */
export class CurrentText {
  text!: TextFile;
  index?: CachedIndex;
  private detection: FormatDetection;

  constructor(
    private readonly engine: Engine,
    private readonly options: TextOptions,
  ) {
    this.detection = new FormatDetection(options.choice);
  }

  get choice(): FormatChoice {
    return this.detection.choice;
  }

  /**
   * Detects the format of another content, or under another choice, from nothing.
   * @param before Runs in the same step as the text is replaced, so that no reader sees one without the other.
   */
  async detectAfresh(source: ByteSource, choice = this.choice, before?: () => void): Promise<void> {
    const detection = new FormatDetection(choice);
    const format = await detection.detect(source);
    this.detection = detection;
    before?.();
    this.install(source, format);
  }

  /** The same source has another content. The old text goes at once; until `redetectIfGrown`, the format stays. */
  restart(): void {
    this.detection = new FormatDetection(this.choice);
    this.install(this.text.source, this.text.format);
  }

  /** The same content, through another source. */
  carryOver(source: ByteSource): void {
    this.install(source, this.text.format);
  }

  /** @param view The bytes of the text's source, which may be more than the text shows as yet. */
  async redetectIfGrown(view = this.text.source, final = false): Promise<void> {
    if (final || this.detection.isOutgrown(view)) await this.redetect(view);
  }

  async reconsider(misfits: number[]): Promise<void> {
    const { source, format } = this.text;
    if (format.doubt && (await this.detection.sample(source, misfits))) await this.redetect(source);
  }

  private async redetect(view: ByteSource): Promise<void> {
    const { source, format: old } = this.text;
    const format = await this.detection.detect(view);
    if (essence(format) !== essence(old)) {
      const news = format.encoding === old.encoding ? undefined : `turned out to be in ${format.encoding}`;
      return this.install(source, format, news);
    }
    const before = JSON.stringify(old);
    if (JSON.stringify(Object.assign(old, format)) !== before) this.options.onChange();
  }

  private install(source: ByteSource, format: DetectedFormat, news = 'changed'): void {
    const { engine, options } = this;
    const text: TextFile = new TextFile(source, { ...format }, engine.runner, engine.geometry, (misfits) =>
      options.onMisfits(text, misfits),
    );
    (this.text as TextFile | undefined)?.close(
      new FathomError('changed', `${options.name} ${news} while it was being read.`),
    );
    this.text = text;
    const cached = options.useCache && source instanceof FileSource;
    this.index = cached ? new CachedIndex(join(engine.folders.cache, 'index'), text, source) : undefined;
    options.onChange();
  }
}
