import { isOutdated } from '#shared/errors';
import type { Range } from '#shared/range';
import type { TextFile } from '../lines/text-file';
import type { OpenFile } from './open-file';

/** Whole lines that have not been given before. */
export interface Growth extends Range {
  text: TextFile;
  /** Goes up when the file starts afresh. */
  generation: number;
}

export interface FollowOptions {
  /** False ends at the end of the file, or of the pipe or gzip. */
  follow: boolean;
  signal?: AbortSignal;
}

/**
 * The lines from `offset` on, as they come. A half-written line waits for its ending, unless its file is at an end.
 * A reader that stops early in a range says how far it got by moving `end` back.
 */
export async function* followLines(
  file: OpenFile,
  offset: number,
  { follow, signal }: FollowOptions,
): AsyncGenerator<Growth> {
  let { generation } = file;
  for (;;) {
    const { text } = file;
    const { count } = file.changed;
    if (generation !== file.generation) [generation, offset] = [file.generation, 0];
    const leaving = !file.loading && (file.successor === 'ready' || file.detached === 'abandoned');
    const finished = file.spool && !(follow && file.watched) ? !file.loading : !follow;
    const start = Math.max(offset, text.format.dataStart);
    const { size } = text;
    try {
      const end = finished || leaving ? size : await text.lines.step(size, 0, signal);
      if (file.text !== text) continue;
      if (start < end) {
        const growth = { text, start, end, generation };
        yield growth;
        offset = growth.end;
        continue;
      }
    } catch (error) {
      await recover(file, { text, generation }, error, { follow, signal });
      continue;
    }

    if (finished && count === file.changed.count) return;
    if (!leaving) await file.changed.after(count, signal);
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
  file: OpenFile,
  { text, generation }: Pick<Growth, 'text' | 'generation'>,
  error: unknown,
  { follow, signal }: FollowOptions,
): Promise<void> {
  const reread = text !== file.text && generation === file.generation;
  if (!isOutdated(error) || !(follow || reread)) throw error;
  if (!follow) return;
  await file.look();
  while (file.lost) await file.changed.after(file.changed.count, signal);
}

/** Throws unless the bytes that have just been read are still those of the text, as after a rewrite they are not. */
export async function confirmRead(file: OpenFile, { text }: Growth, follow: boolean): Promise<void> {
  if (follow && !((await text.source.isIntact?.()) ?? true)) await file.look();
  if (text.closedFor) throw text.closedFor;
}
