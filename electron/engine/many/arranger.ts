import type { ManyKind } from '#shared/api/results';
import { isOutdated } from '#shared/errors';
import { limits } from '#shared/limits';
import type { Engine } from '../file/engine';
import { ENTRY_PAUSE_MS } from '../file/follow';
import type { Viewed } from '../file/viewed';
import type { TextFile } from '../lines/text-file';
import type { WovenText } from '../weave/woven-text';
import { chooseParts, type Chosen } from './choose-parts';
import { findCopies, unreadStarts } from './for-commands';
import { Layout, type Placed, type Wanted } from './layout';
import type { PartFile } from './part-file';
import type { ManyOptions } from './part-opener';
import type { Roster } from './roster';
import { formatOfAll } from './text-format';

/** While files are being unpacked, the text takes them in no more often than this. */
const UNPACKING_MS = 1000;

interface Owner extends Pick<Viewed, 'readTo' | 'isReading' | 'catchUp'> {
  readonly kind: ManyKind;
  /** Has `arrange` called again. */
  syncIn(ms: number): void;
  /** Offsets into this text have just lost their meaning. */
  leave(text: WovenText): void;
}

/** What has become of the text. `stalled`: nothing, until one of the files changes. `postponed`: nothing as yet. */
export type Outcome = 'same' | 'grown' | 'laid out' | 'stalled' | 'postponed';

/** Decides whether a roster's files are added to their layout, get another, or have to wait. */
export class Arranger {
  layout!: Layout;
  chosen: Chosen = { wanted: [], leftOut: new Map(), due: [] };
  loading = false;
  /** Whether parts are unpacked as they fall due. */
  private isWanted: boolean;
  private laidOutAt = 0;
  private misfitsWeighed = 0;
  private readonly copies = new Map<TextFile, PartFile>();

  constructor(
    private readonly engine: Engine,
    private readonly roster: Roster,
    private readonly options: ManyOptions,
    private readonly owner: Owner,
  ) {
    this.isWanted = Boolean(options.patient) && owner.kind !== 'set';
  }

  want(): void {
    this.isWanted = true;
    for (const part of this.chosen.due) part.want();
  }

  stop(): void {
    this.isWanted = false;
    for (const part of this.roster.parts) if (!part.isReady) part.stop();
  }

  /** The next layout is the user's own doing, and so does not wait. */
  hurry(): void {
    this.laidOutAt = 0;
  }

  async arrange(): Promise<Outcome> {
    const { roster, options, owner } = this;
    const { patient = false, waitForMissing: follows = false } = options;
    await roster.followRotations();
    if (this.layout && !patient) await this.tidy();
    else if (this.layout && follows) await findCopies(roster, this.layout, this.copies);
    // Hidden files count, so that showing or hiding one converts no other.
    const format = formatOfAll(roster.parts.map(({ file }) => file.text));
    for (const part of roster.parts) if (!part.source.hidden) await part.adapt(format);
    const { wanted, due } = (this.chosen = await chooseParts(owner.kind, roster.groups, patient));
    if (this.isWanted) this.want();
    const serves = this.layout?.serves(wanted, format) ?? false;

    // A command cannot take back what it has written, so it waits for whatever would come in among that.
    if (patient && due.length > 0 && (owner.kind !== 'set' || (!serves && this.layout))) {
      for (const part of due) part.want();
      this.loading = true;
      return 'stalled';
    }
    // A follower first has to say how far it got.
    if (!serves && follows && owner.isReading) {
      this.layout.close();
      return 'postponed';
    }
    if (!serves && due.length > 0 && Date.now() - this.laidOutAt < UNPACKING_MS) {
      owner.syncIn(UNPACKING_MS / 4);
      return 'postponed';
    }

    const hasGrown = serves && (await this.layout.update(wanted));
    if (!serves) await this.layOut(wanted, format);
    this.loading = due.length > 0;
    if (this.layout.isHolding) owner.syncIn(ENTRY_PAUSE_MS / 2);
    return serves ? (hasGrown ? 'grown' : 'same') : 'laid out';
  }

  private async layOut(wanted: Wanted[], format: WovenText['format']): Promise<void> {
    const { engine, options, owner, layout: old } = this;
    const { kind, readTo } = owner;
    const { patient = false, waitForMissing: follows = false } = options;
    const isGone = ({ file, generation }: Placed): boolean =>
      !this.roster.parts.includes(file) || file.file.generation !== generation;
    const hasLost = old?.placed.some(isGone) ?? false;
    const starts =
      patient && follows && old
        ? await unreadStarts(old, readTo, this.copies, () => options.onNotice?.('Some lines may come twice.'))
        : undefined;
    const layout = new Layout(format, { kind, engine, patient, follows, onMisfits: (...args) => this.weigh(...args) });
    await layout.update(wanted.map((one) => ({ ...one, start: starts?.get(one.file.shown.text) })));
    [this.layout, this.laidOutAt] = [layout, Date.now()];
    if (!old) return;
    old.close();
    this.copies.clear();
    // An encoding is found out at its first odd byte, and all before that stays where it is.
    if (!patient || follows || hasLost) owner.leave(old.text);
  }

  /** After a truncation the old lines may be in a sibling. Deleted files keep their disk space, so only a few are held. */
  private async tidy(): Promise<void> {
    for (const { file, generation } of this.layout.placed) {
      const group = file.file.generation !== generation && this.roster.groups.find(({ parts }) => parts.includes(file));
      if (group) await this.roster.refill(group);
    }
    await this.roster.letGo(this.roster.deleted.slice(0, -limits.deletedParts));
  }

  private async weigh(text: WovenText, misfits: number[]): Promise<void> {
    const taken = misfits.slice(0, Math.max(0, limits.encodingSamples * text.parts.length - this.misfitsWeighed));
    this.misfitsWeighed += taken.length;
    await text
      .weighInParts(taken)
      .catch((error: Error) => (isOutdated(error) ? this.owner.catchUp() : Promise.reject(error)));
  }
}
