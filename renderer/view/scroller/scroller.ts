import { createStore } from 'zustand/vanilla';
import { isCancelled, messageFor } from '#shared/errors';
import { limits } from '#shared/limits';
import { clamp, type Direction } from '#shared/range';
import type { Page } from '#shared/api/row';
import { RowWindow, type Measure } from './row-window';
import { Steps, type Step } from './steps';

/** @param again The rows on screen may have changed. */
export type LoadRows = (
  offset: number,
  before: number,
  after: number,
  signal: AbortSignal,
  again?: boolean,
) => Promise<Page>;

/** What is on screen. */
export interface Frame {
  /** Absent until the first rows have come. */
  window?: RowWindow;
  /** The pixel of the window that is at the top of the screen, and the one at its left. */
  y: number;
  x: number;
  /** The end of the view is on screen, or is about to be. */
  pinned: boolean;
  /** The rows are those from before a jump that has not landed yet. */
  jumping: boolean;
  /** Why rows could not be read. It stands until a jump or a refresh has worked. */
  failure?: string;
}

export interface Jump {
  offset: number;
  /** The share of the screen that goes above the offset. */
  above: number;
  /** Screen lines that go above it besides, as far as the screen has room. */
  lead: number;
}

const END = Number.MAX_SAFE_INTEGER;
/** Rows are fetched while there are still this many screens in hand, and dropped at twice the distance. */
const SPARE_SCREENS = 2;
/** After a jump, the spare rows wait until the screen has been painted. */
const SPARE_DELAY_MS = 40;
/**
 * While a jump's target is looked for, keys wait this long to be applied there; after that they move the old text. A key
 * that acts on a line, as a bookmark's does, waits for as long as it takes.
 */
const EXPECT_MS = 1000;

/** Moves a window of rows through a view of any size. It knows pixels and byte offsets, but no line numbers and no DOM. */
export class Scroller {
  readonly frame = createStore<Frame>(() => ({ y: 0, x: 0, pinned: false, jumping: false }));
  /** While this is set and the view is pinned, it stays at the end as the file grows. */
  following = false;
  /** Goes up with each jump and step. */
  moves = 0;
  /** It is not pinned, even at the end, until the next jump or step down. */
  private still = false;
  private measure?: Measure;
  private jump?: Jump;
  /** Stands in for the place on screen while the view has no rows, as under a filter that nothing passes. */
  private lastJump: Jump = { offset: 0, above: 0, lead: 0 };
  private stale = false;
  private readonly steps = new Steps();
  private expecting?: object;
  private reloading?: AbortController;
  private readonly extending = new Map<Direction, AbortController>();
  private spareTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly load: LoadRows) {}

  get pinned(): boolean {
    return this.frame.getState().pinned;
  }

  /** The first byte on screen, or where a jump is about to land. */
  get topOffset(): number {
    const { window, y } = this.frame.getState();
    return this.jump && this.jump.offset !== END ? this.jump.offset : (window?.offsetAt(y) ?? this.lastJump.offset);
  }

  /** The jump that is under way, or else one that would land here. */
  get target(): Jump {
    const hasRows = Boolean(this.frame.getState().window?.rows.length);
    return this.jump ?? (hasRows ? { offset: this.topOffset, above: 0, lead: 0 } : this.lastJump);
  }

  /** With no measure the tab is out of sight, and nothing is loaded. */
  setMeasure(measure: Measure | undefined): void {
    const { window, y, pinned, failure } = this.frame.getState();
    this.measure = measure;
    if (!measure) {
      this.stale ||= this.reloading !== undefined;
      return this.abortLoads();
    }
    if (window) this.replace(window, pinned && (this.following || y > 0));
    // The banner of a failure itself changes the measure, and that is no reason to read again.
    if (!failure) this.work();
  }

  /** Goes to the row that holds an offset. The old rows stay until the new ones are there, and the newest jump wins. */
  show(offset: number, above = 0, lead = 0): void {
    this.abortLoads();
    this.moves++;
    this.still = false;
    if (!this.expecting) this.steps.clear();
    this.expecting = undefined;
    this.jump = { offset, above, lead };
    if (offset !== END) this.lastJump = this.jump;
    this.frame.setState({ jumping: true, pinned: offset === END });
    this.work();
  }

  showEnd(): void {
    this.show(END);
  }

  /** Stops following, so that the text stays where it is. Returns whether it was. */
  holdStill(): boolean {
    if (!this.following || !this.pinned) return false;
    this.still = true;
    this.frame.setState({ pinned: false });
    return true;
  }

  /** A jump is about to be made. Steps wait for it, until the returned function is called. */
  expectJump(): () => void {
    const expecting = (this.expecting = {});
    const end = (): void => {
      clearTimeout(timer);
      if (this.expecting !== expecting) return;
      this.expecting = undefined;
      this.pay();
      this.extend();
    };
    const timer = setTimeout(() => this.steps.hasAction || end(), EXPECT_MS);
    this.steps.clear();
    return end;
  }

  /** The rows may have changed. */
  refresh(): void {
    this.stale = true;
    this.work();
  }

  scrollBy(pixels: number): void {
    this.step({ pixels });
  }

  /** Makes a move now, or as soon as the jump and the moves before it are done and its rows are there. */
  step(step: Step): void {
    const { jump, steps } = this;
    this.moves++;
    this.still &&= step.pixels <= 0;
    // Nothing lies beyond the ends, and a step there must not cancel out a later one that leads away from them.
    const outwards = jump?.offset === END ? 1 : jump?.offset === 0 ? -1 : 0;
    const pixels = step.take || (steps.pixels + step.pixels) * outwards <= 0 ? step.pixels : -steps.pixels;
    steps.add({ ...step, pixels }, !jump && !this.expecting);
    this.pay();
    this.extend();
  }

  /** Runs `then` now, or as soon as the jump and the moves before it are done. Another jump drops it. */
  afterSteps(then: () => void): void {
    this.steps.add({ pixels: 0, take: () => (then(), true), acts: true }, false);
    this.pay();
  }

  scrollSidewaysTo(x: number): void {
    this.frame.setState({ x });
  }

  private get screenRows(): number {
    const { height, lineHeight } = this.measure!;
    return Math.min(limits.pageRows / 4, Math.ceil(height / lineHeight) + 1);
  }

  private pay(): void {
    this.steps.pay((pixels) => {
      const { window, y } = this.frame.getState();
      if (!window || this.jump || this.expecting) return undefined;
      return pixels === 0 ? 0 : this.moveTo(window, y, y + pixels);
    });
  }

  /** Goes from `from` towards `wanted` as far as there are rows. Returns what is left, unless the view ends there. */
  private moveTo(window: RowWindow, from: number, wanted: number): number {
    if (window.atEnd) wanted = Math.min(wanted, window.lastY);
    if (window.atStart) wanted = Math.max(wanted, 0);
    const y = clamp(wanted, 0, window.atEnd ? window.lastY : Math.max(window.lastY, from));
    const pinned = this.jump ? this.jump.offset === END : !this.still && window.showsEnd(y);
    this.frame.setState({ window, y, pinned, jumping: this.jump !== undefined });
    return wanted - y;
  }

  /** Takes other rows, or another measure, and keeps the same byte at the same pixel. */
  private replace(page: Page, toEnd: boolean): void {
    const { window: old, y } = this.frame.getState();
    const window = new RowWindow(page, this.measure!);
    const top = old?.offsetAt(y) ?? 0;
    const within = old ? (y - old.yOf(top)) / old.measure.lineHeight : 0;
    const from = toEnd ? window.lastY : window.yOf(top) + within * window.measure.lineHeight;
    this.moveTo(window, from, from);
    this.pay();
  }

  private work(): void {
    if (!this.measure || this.reloading || !(this.jump || this.stale)) return this.extend();
    const controller = (this.reloading = new AbortController());
    this.stale = false;
    (this.jump ? this.land(this.jump, controller.signal) : this.reload(controller.signal)).then(
      () => {
        if (controller !== this.reloading) return;
        this.abortLoads();
        if (this.frame.getState().failure) this.frame.setState({ failure: undefined });
        if (this.stale) this.work();
        else this.spareTimer = setTimeout(() => this.extend(), this.steps.pixels ? 0 : SPARE_DELAY_MS);
      },
      (error: unknown) => {
        if (controller === this.reloading) this.reloading = undefined;
        this.fail(error);
      },
    );
  }

  /** Asks for one screen and no more, since a screen of a huge line is already a few hundred kilobytes. */
  private async land(jump: Jump, signal: AbortSignal): Promise<void> {
    const { offset, above } = jump;
    const rows = this.screenRows;
    const lead = clamp(jump.lead, 0, Math.max(0, rows - 3));
    const before = offset === END ? rows : Math.ceil(rows * above) + lead;
    let page = await this.load(offset, before, rows, signal);
    if (page.atEnd && !page.atStart && before < rows && page.rows.length < rows) {
      page = await this.load(offset, rows, rows, signal);
    }
    signal.throwIfAborted();
    const window = new RowWindow(this.frame.getState().window?.reusing(page) ?? page, this.measure!);
    const { height, lineHeight } = window.measure;
    const target = window.yOf(offset) - (Math.floor((height * above) / lineHeight) + lead) * lineHeight;
    const y = window.atEnd ? Math.min(target, window.lastY) : target;
    this.jump = undefined;
    this.steps.renew();
    // Under a filter, the rows above the target may still be to come. Those that fill the last screen need no step.
    const pixels = y - (window.atEnd ? Math.min(0, window.lastY) : 0);
    if (pixels < 0 && !window.atStart) this.steps.add({ pixels, fleeting: true }, false);
    this.moveTo(window, y, y);
    this.pay();
  }

  private async reload(signal: AbortSignal): Promise<void> {
    const rows = this.screenRows;
    const atEnd = this.following && this.pinned;
    const spare = atEnd ? 0 : rows * SPARE_SCREENS;
    const loaded = await this.load(atEnd ? END : this.topOffset, Math.max(rows, spare), rows + spare, signal, true);
    signal.throwIfAborted();
    const page = this.frame.getState().window?.reusing(loaded) ?? loaded;
    // The user may have scrolled meanwhile, to the end or away from the rows that came.
    if (atEnd && this.pinned) this.replace(page, true);
    else if (this.following && this.pinned) this.stale = true;
    else if (new RowWindow(page, this.measure!).covers(this.topOffset)) this.replace(page, false);
    else if (atEnd || page.rows.length > rows) this.stale = true;
    else this.replace(page, false);
  }

  /** Fetches rows beyond each end of the window that the screen has come near. */
  private extend(): void {
    const { window, y, pinned, failure } = this.frame.getState();
    if (!this.measure || !window || this.jump || failure) return;
    const { height, lineHeight } = this.measure;
    const spare = this.following && pinned ? 0 : SPARE_SCREENS * height;
    for (const direction of [1, -1] as const) {
      const edge = window.openEdge(direction);
      const inHand = (direction > 0 ? window.lastY - y : y) - direction * this.steps.pixels;
      if (!edge || inHand >= spare || this.extending.has(direction)) continue;
      const count = Math.min(limits.pageRows, Math.ceil((spare + height - inHand) / lineHeight));
      const controller = new AbortController();
      const { signal } = controller;
      this.extending.set(direction, controller);
      (direction > 0 ? this.load(edge.end, 0, count, signal) : this.load(edge.offset, count, 0, signal)).then(
        (page) => {
          if (signal.aborted) return;
          this.extending.delete(direction);
          const now = this.frame.getState();
          const keep = this.screenRows * (2 * SPARE_SCREENS + 1);
          if (now.window!.openEdge(direction)?.offset === edge.offset) {
            this.replace(now.window!.joined(page, direction, now.window!.indexAt(now.y), keep), false);
          }
          this.extend();
        },
        (error: unknown) => {
          if (!signal.aborted) this.extending.delete(direction);
          this.fail(error);
        },
      );
    }
  }

  private abortLoads(): void {
    clearTimeout(this.spareTimer);
    for (const controller of [this.reloading, ...this.extending.values()]) controller?.abort();
    this.reloading = undefined;
    this.extending.clear();
  }

  private fail(error: unknown): void {
    if (!isCancelled(error)) this.frame.setState({ failure: messageFor(error) });
  }
}
