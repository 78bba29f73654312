import type { TextFile } from '../lines/text-file';
import { bandAt } from '../weave/plan';
import type { Layout } from './layout';
import type { PartFile } from './part-file';
import type { Roster } from './roster';

// A command writes each line once and cannot go back, so it needs these where a window would only keep its place.

/** Unpacks a set from its newest part back until it has so many last lines, and lets go of the parts before those. */
export async function keepLastLines(roster: Roster, count: number): Promise<void> {
  for (const part of roster.parts.reverse()) {
    if (count <= 0) await roster.drop(part);
    else {
      await part.file.loaded();
      const { lines, size, format } = part.file.text;
      const isEnough = (await lines.step(size - 1, 1 - count)) > format.dataStart;
      count -= isEnough ? count : await lines.lineCount();
    }
  }
}

/** The copies that sets have made of files before truncating them, each for the text that it stands in for. */
export async function findCopies(roster: Roster, { placed }: Layout, known: Map<TextFile, PartFile>): Promise<void> {
  for (const { file, text, generation, head } of placed) {
    if (file.file.generation === generation || known.has(text)) continue;
    const copy = await roster.addBefore(file, async ({ text: { source } }) =>
      head.equals(await source.read(0, Math.min(head.length, source.size))),
    );
    if (copy) known.set(text, copy);
  }
}

/** Where each file's text goes on, for a follower that has had a layout up to an offset. A truncated one starts afresh. */
export async function unreadStarts(
  { text: { source, size }, placed }: Layout,
  readTo: number,
  copies: Map<TextFile, PartFile>,
  onDoubt: () => void,
): Promise<Map<TextFile, number>> {
  for (const [part, { text }] of placed.entries())
    source.parts[part] = copies.get(text)?.shown.text.source ?? source.parts[part]!;
  // The order within a band may have gone with a file, but not where the band starts.
  const { offsets } = await source.cutAt(Math.min(readTo, size)).catch(() => {
    onDoubt();
    return source.cutAt(bandAt(source.plan, readTo).offset);
  });
  const starts = new Map<TextFile, number>();
  for (const [part, { file, text: old, generation }] of placed.entries()) {
    const { text: now } = (copies.get(old) ?? file).shown;
    if (copies.has(old) || now === old) starts.set(now, Math.min(now.size, offsets[part]!));
    else if (file.file.generation === generation) {
      // In another encoding the lines are the same, and the offsets are not.
      const lines = await old.lines.breaksUpTo(offsets[part]!).catch(() => Infinity);
      starts.set(now, await now.lines.step(now.format.dataStart, lines));
    }
  }
  return starts;
}
