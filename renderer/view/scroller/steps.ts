/** A wheel's turn past the rows in hand is made up when they come, unless that takes so long that it would surprise. */
const FLEETING_MS = 500;
/** Someone who turns round after waiting this long, as for a filter's next line, has given up on the way there. */
const PATIENCE_MS = 2000;

export interface Step {
  pixels: number;
  /** It came from a wheel or a drag, where nobody counts the distance. */
  fleeting?: boolean;
  /** Makes the move in place of a scroll, or returns false if it needs the rows `pixels` further on first. */
  take?: () => boolean;
  /** It acts on the line that the steps before it lead to, and on any other would be wrong. */
  acts?: boolean;
}

/** The moves that wait for rows, in the order made. Keys are counted by those who press them, so each one is kept. */
export class Steps {
  private queue: Step[] = [];
  private addedAt = 0;
  private movedAt = 0;
  private paying = false;

  /** How far the first of them has yet to go. */
  get pixels(): number {
    return this.queue[0]?.pixels ?? 0;
  }

  get hasAction(): boolean {
    return this.queue.some((step) => step.acts);
  }

  clear(): void {
    this.queue = [];
  }

  /** @param stuck The steps before it wait for rows beyond the screen, and not for a jump. */
  add(step: Step, stuck: boolean): void {
    const turns = stuck && step.pixels * this.pixels < 0;
    if (turns && (this.queue[0]!.fleeting || Date.now() - this.movedAt > PATIENCE_MS)) this.clear();
    const last = this.queue.at(-1);
    this.addedAt = Date.now();
    if (!last) this.movedAt = this.addedAt;
    if (!last || last.take || step.take) this.queue.push(step);
    else Object.assign(last, { pixels: last.pixels + step.pixels, fleeting: last.fleeting && step.fleeting });
  }

  /** The wait starts now, as when a jump has landed. */
  renew(): void {
    this.addedAt = this.movedAt = Date.now();
  }

  /**
   * Makes as many as can be made.
   * @param scroll Returns the pixels that it has no rows for, or nothing if it cannot move at all just now.
   */
  pay(scroll: (pixels: number) => number | undefined): void {
    if (this.paying) return;
    this.paying = true;
    try {
      for (let step; (step = this.queue[0]) && this.make(step, scroll);) this.movedAt = Date.now();
    } finally {
      this.paying = false;
    }
  }

  private make(step: Step, scroll: (pixels: number) => number | undefined): boolean {
    if (step.take && scroll(0) === undefined) return false;
    // What the step itself adds, by scrolling or jumping, goes before those that came after it.
    const later = this.queue.splice(0).slice(1);
    const expired = step.fleeting && Date.now() - this.addedAt > FLEETING_MS;
    const left = step.take ? (step.take() ? 0 : undefined) : scroll(expired ? 0 : step.pixels);
    if (left && left !== step.pixels) this.movedAt = Date.now();
    this.queue.push(...(left === 0 ? [] : [{ ...step, pixels: left ?? step.pixels }]), ...later);
    return left === 0;
  }
}
