import { FathomError, cancelled } from '#shared/errors';
import type { LogChoice } from '#shared/log/format';
import type { Range } from '#shared/range';
import type { DetectedFormat, FormatChoice } from '#shared/text/format';
import { indexFolder } from '../base/folders';
import { CachedIndex } from '../lines/cached-index';
import { TextFile } from '../lines/text-file';
import { Log, type LogOptions } from '../log/log';
import type { LevelCounts } from '../search/level-counts';
import { Searches } from '../search/searches';
import { isStamped, type ByteSource } from '../source/byte-source';
import { FormatDetection } from '../text/format-detection';
import type { Engine } from './engine';
import { KeptLevels, levelsKey } from './kept-levels';

export interface TextOptions {
  name: string;
  modifiedAt?: number;
  choice: FormatChoice;
  logChoice?: LogChoice;
  savedFormats?: LogOptions['savedFormats'];
  useCache: boolean;
  /** A reader has met bytes that do not fit the encoding of `text`. */
  onMisfits(text: TextFile, misfits: number[]): Promise<void>;
  /** The text is another, or more is known of its format. */
  onChange(): void;
}

const essence = ({ encoding, ending, dataStart }: DetectedFormat): string =>
  JSON.stringify([encoding, ending, dataStart]);

/**
 * Keeps a source read in the right format, and makes a new text when either changes. What is worked out from a text
 * lives and ends with it here. One call at a time.
 */
export class CurrentText {
  text!: TextFile;
  log!: Log;
  logChoice: LogChoice;
  index?: CachedIndex;
  private searches!: Searches;
  private kept?: KeptLevels;
  private detection: FormatDetection;

  constructor(
    private readonly engine: Engine,
    private readonly options: TextOptions,
  ) {
    this.detection = new FormatDetection(options.choice);
    this.logChoice = options.logChoice ?? {};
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

  /** Reads the same text as another kind of log. */
  chooseLog(choice = this.logChoice): void {
    const { name, modifiedAt, savedFormats, onChange } = this.options;
    this.logChoice = choice;
    this.log = new Log(this.text, { name, modifiedAt, choice, savedFormats, onChange });
    onChange();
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
    if (final || this.detection.isOutgrown(view.sampled?.() ?? view)) await this.redetect(view);
  }

  async reconsider(misfits: number[]): Promise<void> {
    const { source, format } = this.text;
    if (format.doubt && (await this.detection.sample(source, misfits))) await this.redetect(source);
  }

  /** The bytes in `range` are new or have changed. */
  invalidate(range: Range): void {
    this.text.invalidate(range);
    this.searches.invalidate(range);
    this.kept?.counts.invalidate(range);
    if (range.start === 0) this.log.forget();
  }

  /** Ends the scans. Whoever is waiting for one gets `reason`. */
  close(reason = cancelled()): void {
    this.text.close(reason);
    this.searches.close(reason);
    this.kept?.counts.scan.close(reason);
  }

  /** The errors and warnings of the log as it is read now, filled in from the cache. */
  async levels(): Promise<LevelCounts> {
    const { log } = this;
    const format = await log.format();
    if (log !== this.log) return this.levels();
    if (this.kept?.key !== levelsKey(format)) {
      this.kept?.counts.scan.close(new FathomError('changed', `${this.options.name} is read in another format now.`));
      this.kept = new KeptLevels(this.text, format, this.index);
    }
    const { counts, cached } = this.kept;
    await cached?.load();
    return counts;
  }

  async saveToCache(): Promise<void> {
    await this.index?.save();
    await this.kept?.cached?.save();
  }

  private async redetect(view: ByteSource): Promise<void> {
    const { source, format: old } = this.text;
    const format = await this.detection.detect(view.sampled?.() ?? view);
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
    if (this.text) this.close(new FathomError('changed', `${options.name} ${news} while it was being read.`));
    this.text = text;
    this.searches = new Searches(text);
    this.kept = undefined;
    this.index =
      options.useCache && isStamped(source) ? new CachedIndex(indexFolder(engine.folders), text, source) : undefined;
    this.chooseLog();
  }
}
