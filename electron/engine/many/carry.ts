import type { TextFile } from '../lines/text-file';
import { runAt, sharesOf } from '../weave/runs';
import { WovenText } from '../weave/woven-text';

/** How far a text has got in each of its files at an offset, and which of them has the byte there. */
async function placesIn(text: TextFile, offset: number): Promise<{ places: Map<TextFile, number>; holder?: TextFile }> {
  if (!(text instanceof WovenText)) return { places: new Map([[text, offset]]), holder: text };
  const texts = text.parts.map(({ log }) => log.text);
  const { offsets } = await text.source.cutAt(offset);
  const runs = offset < text.size ? await text.source.runsIn({ start: offset, end: offset + 1 }) : [];
  const holder = sharesOf(runs).length > 0 ? texts[runAt(runs, 'offset', offset).strand.part] : undefined;
  return { places: new Map(texts.map((own, part) => [own, offsets[part]!])), holder };
}

/** Where an offset of an earlier text lies now. If its line is no longer shown, that is the next line which is. */
export async function carry(from: TextFile, to: WovenText, offset: number): Promise<number> {
  const { places, holder } = await placesIn(from, Math.min(offset, from.size));
  const offsetOf = async (text: TextFile | undefined): Promise<number | undefined> => {
    const part = to.parts.findIndex(({ log }) => log.text === text);
    return part < 0 ? undefined : to.source.offsetOf(part, Math.max(places.get(text!)!, to.parts[part]!.start));
  };
  const own = await offsetOf(holder);
  if (own !== undefined) return own;
  let next = Infinity;
  for (const text of places.keys()) next = Math.min(next, (await offsetOf(text)) ?? Infinity);
  // Where no file is the same, as when all have been converted, the share of the text is the best guess.
  return next < Infinity ? next : Math.floor((offset / (from.size || 1)) * to.size);
}
