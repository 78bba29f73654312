import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import { Archive } from '../archive/archive';
import type { Packing } from '../decode/decode';
import {
  SIGNATURE_BYTES,
  archiveKindOf,
  compressionOf,
  refuseUnreadFormat,
  type ArchiveKind,
} from '../decode/signatures';
import { openPack } from '../pack/open-pack';
import { Pack } from '../pack/pack';
import { Slice } from '../source/slice';
import { StreamCopy } from '../source/stream-copy';
import type { Supply } from '../source/supply';
import type { SourceOptions } from './options';

export function notAnArchive(name: string): FathomError {
  return new FathomError('invalid', `${name} is not a zip or tar, so it has no members.`);
}

/** Takes off compression and archives, one layer after another, until it has the text. */
export class Layers {
  /** The members that have been entered. */
  private readonly trail: string[] = [];
  private stopWatching?: () => void;

  /**
   * @param name What messages call the layer that has been reached.
   * @param top That layer, which closes those under it. There is none while a pack is taking it over.
   */
  constructor(
    private name: string,
    private top: Supply | undefined,
    private readonly members: readonly string[],
    private readonly options: SourceOptions,
  ) {}

  /** @param kind What the first layer is, where its start does not say. */
  async open(kind?: ArchiveKind): Promise<Supply> {
    const { options } = this;
    try {
      await options.beforeUnpacking?.();
      if (kind) await this.enter(this.top!, kind);
      for (let depth = 0; await this.takeOffOne(this.top!); depth++) {
        if (depth === limits.layers)
          throw new FathomError('too-large', `${this.name} is packed in more than ${limits.layers} layers.`);
      }
      if (this.trail.length < this.members.length) throw notAnArchive(this.name);
    } catch (error) {
      await this.top?.close();
      throw error;
    } finally {
      this.stopWatching?.();
    }
    const text = this.top!;
    // What is neither kept nor read twice need not be packed again.
    const streams = options.onePass && options.packFolder === undefined && text instanceof Pack && !text.done;
    return streams ? StreamCopy.start(text.asStream(), options) : text;
  }

  /** Gives false at the text. */
  private async takeOffOne(top: Supply): Promise<boolean> {
    const { signal, onUnpacking } = this.options;
    if (!top.done && top instanceof Pack) {
      this.stopWatching?.();
      this.stopWatching = top.changed.subscribe(() => onUnpacking?.(top.progress ?? 0));
    }
    const head = await top.peek(0, SIGNATURE_BYTES, signal);
    const [kind, method] = [archiveKindOf(head), compressionOf(head)];
    if (kind) await this.enter(top, kind);
    else if (method) await this.unpack(top, { method });
    else refuseUnreadFormat(this.name, head);
    return (kind ?? method) !== undefined;
  }

  private async unpack(top: Supply, packing: Packing): Promise<void> {
    const { unpacker, folder: spoolFolder, reserveBytes, packFolder, signal } = this.options;
    await top.reach(Infinity, signal);
    this.top = undefined;
    this.top = await openPack(top, { name: this.name, packing, unpacker, spoolFolder, reserveBytes }, packFolder);
  }

  private async enter(top: Supply, kind: ArchiveKind): Promise<void> {
    const { atArchive, patient, signal } = this.options;
    const archive = new Archive(this.name, kind, top, [...this.trail], signal);
    const wanted = this.members[this.trail.length];
    if (wanted === undefined) await atArchive?.(archive);
    const member = await archive.find(wanted);
    const { packing, ...range } = await archive.locate(member);
    this.trail.push(member.name);
    this.name = `${member.name} in ${this.name}`;
    this.top = new Slice(this.name, top, { ...range, modifiedAt: member.modifiedAt }, patient);
    // Its other members cannot be known, so it may not be the only one.
    if (wanted === undefined) this.top.failure ??= archive.failure;
    if (packing) await this.unpack(this.top, packing);
  }
}
