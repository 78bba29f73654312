import type { IndexStatus } from '#shared/api/results';
import { messageFor } from '#shared/errors';
import type { Direction } from '#shared/range';
import type { Viewed } from '../file/viewed';
import type { TextFile } from '../lines/text-file';
import { skipNulBlocks } from '../rows/nul-runs';

/** With this few blocks left, as after an append, the status waits a moment for the count rather than show progress. */
const NEARLY_DONE_BLOCKS = 256;
const NEARLY_DONE_WAIT_MS = 30;

/** Runs a tab's line index in the background, across changes of content and format, and measures runs of NULs. */
export class Indexing {
  /** Goes up when a run of NULs has been measured, which changes its row. */
  measurements = 0;
  running = false;
  private text?: TextFile;
  private stop = (): void => undefined;
  private readonly unsubscribe: () => void;
  private readonly measuring = new Map<Direction, AbortController>();

  constructor(
    private readonly file: Viewed,
    private readonly onChange: () => void,
  ) {
    this.unsubscribe = file.changed.subscribe(() => this.text !== file.text && this.setRunning(this.running));
  }

  setRunning(running: boolean): void {
    this.stop();
    const { text } = this.file;
    const { tally } = text.lines;
    let release: (() => void) | undefined;
    let stopped = false;
    const unsubscribe = tally.changed.subscribe(this.onChange);
    this.text = text;
    this.running = running;
    this.stop = () => {
      stopped = true;
      unsubscribe();
      release?.();
    };
    if (running) {
      this.file.want();
      tally.retry();
      void this.file.useCachedIndex().then(() => (release = stopped ? undefined : tally.hold()));
    } else for (const controller of this.measuring.values()) controller.abort();
    this.onChange();
  }

  close(): void {
    this.unsubscribe();
    this.setRunning(false);
  }

  /** Only the newest run in each direction is measured, since only that one can be on screen. */
  readonly measure = (from: number, direction: Direction): void => {
    const { text } = this.file;
    const controller = new AbortController();
    let block = from;
    const measured = text.lines.scan.advance(
      direction,
      controller.signal,
      () => (block = skipNulBlocks(text, block, direction)),
    );
    this.measuring.get(direction)?.abort();
    this.measuring.set(direction, controller);
    measured.then(
      () => {
        this.measurements++;
        this.onChange();
      },
      // It was superseded, or the scan failed and the status says so.
      () => undefined,
    );
  };

  async status(): Promise<IndexStatus> {
    const { size, lines, geometry } = this.file.text;
    const { tally } = lines;
    const { running } = this;
    let exact: number | undefined;
    if (tally.blocksLeft === 0 || (tally.inUse && tally.blocksLeft < NEARLY_DONE_BLOCKS)) {
      const patience = AbortSignal.timeout(NEARLY_DONE_WAIT_MS);
      exact = await lines.lineCount(patience).catch(() => undefined);
    }
    if (exact !== undefined)
      return { progress: 1, exactBefore: Math.max(size, lines.exactBefore), lines: exact, running };
    const counted = Math.min(size, (tally.blocks - tally.blocksLeft) * geometry.blockBytes);
    return {
      progress: Math.min(0.999, tally.progress),
      exactBefore: lines.exactBefore,
      lines: counted > 0 ? Math.max(1, (tally.total * size) / counted) : undefined,
      running,
      failure: tally.failure ? messageFor(tally.failure) : undefined,
    };
  }
}
