import type { Range } from '#shared/range';
import type { OpenFile } from '../open-file';
import type { TextFile } from '../text-file';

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
    const { text, revision } = file;
    if (generation !== file.generation) [generation, offset] = [file.generation, 0];
    const leaving = file.successor === 'ready' || file.abandoned;
    const finished = file.spool ? !file.loading : !follow;
    const start = Math.max(offset, text.format.dataStart);
    const { size } = text;
    try {
      const end = finished || leaving ? size : await text.lines.step(size, 0, signal);
      if (start < end) {
        const growth = { text, start, end, generation };
        yield growth;
        offset = growth.end;
        continue;
      }
    } catch (error) {
      await rethrowUnlessChanged(file, error, follow);
      continue;
    }

    if (revision !== file.revision) continue;
    if (finished) return;
    if (!leaving) await file.changed.next(signal);
    else {
      // One last look, since the reader may have been slow.
      await file.look();
      if (revision === file.revision) await file.switchFile();
    }
  }
}

/** A read that fails because the file was truncated is no error to someone who follows it. */
export async function rethrowUnlessChanged(file: OpenFile, error: unknown, follow: boolean): Promise<void> {
  if (!(follow || file.spool) || (error as { code?: string }).code !== 'changed') throw error;
  await file.look();
}
