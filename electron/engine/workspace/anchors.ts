import type { TextFile } from '../lines/text-file';
import { anchorAt, fingerprintHolds } from '../store/anchor';
import type { Anchor } from '../store/documents';
import { WovenText } from '../weave/woven-text';

// A place among many files is stored as a place in one of them. Its anchor finds that file again under any name.

/** With the number of the source that it lies in. */
export async function anchorIn(text: TextFile, offset: number): Promise<{ anchor: Anchor; source: number }> {
  const place = text instanceof WovenText ? await text.placeAt(offset) : undefined;
  if (!place) return { anchor: await anchorAt(text.source, offset), source: 0 };
  const { log, origin } = (text as WovenText).parts[place.part]!;
  return { anchor: await anchorAt(log.text.source, place.offset), source: origin.source };
}

/** Finds where anchors lie in a text; nothing for one whose bytes are not there. It reads each file's start once. */
export function anchorFinder(text: TextFile): (anchor: Anchor) => Promise<number | undefined> {
  const sources = text instanceof WovenText ? text.parts.map(({ log }) => log.text.source) : [text.source];
  const heads = new Map<string, Promise<boolean[]>>();
  return async ({ head, here }) => {
    const key = `${head.length} ${head.hash}`;
    if (!heads.has(key)) heads.set(key, Promise.all(sources.map((source) => fingerprintHolds(source, head))));
    for (const [part, fits] of (await heads.get(key)!).entries()) {
      if (!fits || !(await fingerprintHolds(sources[part]!, here))) continue;
      if (!(text instanceof WovenText)) return here.offset;
      return text.source.offsetOf(part, Math.max(here.offset, text.parts[part]!.start));
    }
    return undefined;
  };
}
