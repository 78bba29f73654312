import type { TextFile } from '../lines/text-file';
import { WovenText } from '../weave/woven-text';

/** How far a text has got in one of its files at some offset. */
interface Place {
  text: TextFile;
  head?: Buffer;
  offset: number;
  /** This file has the byte there. */
  holds: boolean;
}

async function placesIn(text: TextFile, offset: number): Promise<Place[]> {
  if (!(text instanceof WovenText)) return [{ text, offset, holds: true }];
  const { offsets } = await text.source.cutAt(offset);
  const holder = offset < text.size ? (await text.placeAt(offset))!.part : undefined;
  return text.parts.map(({ log, head }, part) => ({
    text: log.text,
    head,
    offset: offsets[part]!,
    holds: part === holder,
  }));
}

/** A part that has been compressed or copied is another file with the same text. */
async function offsetOf({ text, head, offset }: Place, { parts, source }: WovenText): Promise<number | undefined> {
  const same = parts.findIndex(
    ({ log }) => log.text.source === text.source && (log.text === text || log.text.size === text.size),
  );
  const part =
    same >= 0 || !head?.length ? same : parts.findIndex((other) => other.head.subarray(0, head.length).equals(head));
  return part < 0 ? undefined : source.offsetOf(part, Math.max(offset, parts[part]!.start));
}

/** Where an offset of an earlier text lies now. If its line is no longer shown, that is the next line which is. */
export async function carry(from: TextFile, to: WovenText, offset: number): Promise<number> {
  const places = await placesIn(from, Math.min(offset, from.size));
  const holder = places.find(({ holds }) => holds);
  const own = holder && (await offsetOf(holder, to));
  if (own !== undefined) return own;
  let next = Infinity;
  for (const place of places) next = Math.min(next, (await offsetOf(place, to)) ?? Infinity);
  // Where no file is the same, as when all have been converted, the share of the text is the best guess.
  return next < Infinity ? next : Math.floor((offset / (from.size || 1)) * to.size);
}
