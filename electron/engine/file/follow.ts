import { isOutdated } from '#shared/errors';
import type { Range } from '#shared/range';
import type { TextFile } from '../lines/text-file';
import type { Viewed } from './viewed';

/** Whole lines that have not been given before. */
export interface Growth extends Range {
  text: TextFile;
  /** Goes up when the file starts afresh. */
  generation: number;
}

export interface FollowOptions {
  /** False ends at the end of the file, or of the pipe. */
  follow: boolean;
  /** The last entry waits too, until the next one starts or nothing more has come for a moment. */
  wholeEntries?: boolean;
  signal?: AbortSignal;
}

/** A logger writes an entry at once, so one that has not grown for this long is whole. */
export const ENTRY_PAUSE_MS = 200;

/**
 * The lines from `offset` on, as they come. A half-written line waits for its ending, unless its file is at an end.
 * A reader that stops early in a range says how far it got by moving `end` back.
 */
export async function* followLines(
  file: Viewed,
  offset: number,
  { follow, wholeEntries, signal }: FollowOptions,
): AsyncGenerator<Growth> {
  let { generation } = file;
  /** The count of changes after which there was a pause. */
  let pausedAfter: number | undefined;
  for (;;) {
    const { text } = file;
    const { count } = file.changed;
    if (generation !== file.generation) [generation, offset] = [file.generation, 0];
    const leaving = !file.loading && (file.successor === 'ready' || file.detached === 'abandoned');
    const finished = follow && (file.watched || !file.spool) ? false : !file.loading;
    const start = Math.max(offset, text.format.dataStart);
    const { size } = text;
    let holding: boolean;
    try {
      let end = finished || leaving ? size : await text.lines.step(size, 0, signal);
      holding = Boolean(wholeEntries) && !finished && !leaving && start < end && pausedAfter !== count;
      if (holding) end = (await file.log.entryAt(await text.lines.step(end - 1, 0, signal))).start;
      if (file.text !== text) continue;
      if (start < end) {
        const growth = { text, start, end, generation };
        file.isReading = true;
        yield growth;
        file.isReading = false;
        offset = growth.end;
        if (generation === file.generation) file.readTo = offset;
        if (text.closedFor) await file.catchUp();
        continue;
      }
    } catch (error) {
      await recover(file, { text, generation }, error, { follow, signal });
      continue;
    }

    if (finished && count === file.changed.count) return;
    file.want();
    file.spool?.await(size);
    // A compressed file that pauses is only being unpacked.
    if (holding && file.progress === undefined) {
      if (await file.changed.pausesAfter(count, ENTRY_PAUSE_MS)) pausedAfter = count;
    } else if (!leaving) await file.changed.after(count, signal);
    else {
      // One last look, since the reader may have been slow.
      await file.look();
      await file
        .switchFile(count)
        .catch((error: unknown) => recover(file, { text, generation }, error, { follow, signal }));
    }
  }
}

/**
 * Returns once a reader that met `error` can go on, and throws if it cannot. Another encoding is no error to anyone,
 * and a truncation or a lost handle is none to someone who follows the file.
 */
export async function recover(
  file: Viewed,
  { text, generation }: Pick<Growth, 'text' | 'generation'>,
  error: unknown,
  { follow, signal }: FollowOptions,
): Promise<void> {
  if (isOutdated(error) && !follow) await file.catchUp();
  const reread = text !== file.text && generation === file.generation;
  if (!isOutdated(error) || !(follow || reread)) throw error;
  if (!follow) return;
  await file.look();
  while (file.lost) await file.changed.after(file.changed.count, signal);
}

/** Throws unless the bytes that have just been read are still those of the text, as after a rewrite they are not. */
export async function confirmRead(file: Viewed, { text }: Growth, follow: boolean): Promise<void> {
  if (follow && !((await text.source.isIntact?.()) ?? true)) await file.look();
  if (text.closedFor) throw text.closedFor;
}
