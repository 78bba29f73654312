import { Notifier } from '../base/notifier';

/** A count of something in a whole text, as far as it has got. */
export interface Tally {
  readonly changed: Notifier;
  readonly total: number;
  /** From 0 to 1. */
  readonly progress: number;
  readonly blocks: number;
  readonly blocksLeft: number;
  readonly inUse: boolean;
  /** A regex met a line that is too long to be tested whole. */
  readonly limited: boolean;
  /** It has stopped with this error. */
  readonly failure?: unknown;
  /** Keeps all of the text counted, new bytes too, until the returned function is called. */
  hold(): () => void;
  /** Waits until all of it has been counted. */
  complete(signal?: AbortSignal): Promise<void>;
  /** Goes on after a failure. */
  retry(): void;
  /** Whoever is waiting gets `reason`. */
  close(reason: unknown): void;
}

/** Each has batches for all the workers, so a second only hides the end of the first. More would make them switch for ever. */
const AT_ONCE = 2;

/** The sum of the tallies of several files, which it works through in order. They may have other users, and outlive it. */
export class TallySum implements Tally {
  readonly changed = new Notifier();
  private closedFor?: unknown;
  private holds = 0;
  /** What ends each hold, in the order of the tallies. */
  private held: (() => void)[] = [];
  private subscriptions: (() => void)[] = [];

  constructor(private readonly tallies: readonly Tally[]) {}

  get total(): number {
    return this.sum('total');
  }

  get blocks(): number {
    return this.sum('blocks');
  }

  get blocksLeft(): number {
    return this.sum('blocksLeft');
  }

  get progress(): number {
    return 1 - this.blocksLeft / (this.blocks || 1);
  }

  get inUse(): boolean {
    return this.holds > 0;
  }

  get limited(): boolean {
    return this.tallies.some(({ limited }) => limited);
  }

  get failure(): unknown {
    return this.closedFor ?? this.tallies.find(({ failure }) => failure)?.failure;
  }

  hold(): () => void {
    if (this.holds++ === 0 && !this.closedFor) {
      this.subscriptions = this.tallies.map(({ changed }) => changed.subscribe(() => this.moveOn()));
      this.moveOn();
    }
    return () => --this.holds === 0 && this.letGo();
  }

  async complete(signal?: AbortSignal): Promise<void> {
    if (this.blocksLeft === 0) return;
    const release = this.hold();
    try {
      while (this.blocksLeft > 0) {
        if (this.failure) throw this.failure;
        await this.changed.after(this.changed.count, signal);
      }
    } finally {
      release();
    }
  }

  retry(): void {
    for (const tally of this.tallies) tally.retry();
  }

  close(reason: unknown): void {
    this.closedFor = reason;
    this.letGo();
    this.changed.notify();
  }

  private sum(name: 'total' | 'blocks' | 'blocksLeft'): number {
    return this.tallies.reduce((sum, tally) => sum + tally[name], 0);
  }

  private moveOn(): void {
    const { tallies, held } = this;
    let busy = held.filter((_, i) => tallies[i]!.blocksLeft > 0).length;
    for (let next; busy < AT_ONCE && (next = tallies[held.length]); busy += Number(next.blocksLeft > 0))
      held.push(next.hold());
    this.changed.notify();
  }

  private letGo(): void {
    for (const end of [...this.subscriptions.splice(0), ...this.held.splice(0)]) end();
  }
}
