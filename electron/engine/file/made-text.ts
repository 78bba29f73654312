import { FathomError } from '#shared/errors';
import type { LogChoice } from '#shared/log/format';
import type { FormatChoice } from '#shared/text/format';
import type { TextFile } from '../lines/text-file';
import type { Write } from '../reorder/outlet';
import { ScratchFile } from '../reorder/scratch-file';
import type { SpoolOptions } from '../source/spool-file';
import type { Viewed } from './viewed';

// A text that is made from another's lines, as by a sort.

/** Its maker closes it, or whoever opens it. */
export async function makeText(spool: SpoolOptions, make: (write: Write) => Promise<unknown>): Promise<ScratchFile> {
  const file = await ScratchFile.create(spool);
  try {
    await make((bytes) => file.append(bytes));
    return file;
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** It is read as the file that it was made from. Its own order may say little of that. */
export async function choicesLike({
  text,
  log,
  choice,
  logChoice,
}: Viewed): Promise<{ choice: FormatChoice; logChoice: LogChoice; modifiedAt: number }> {
  const { encoding, evidence } = text.format;
  const { clock } = await log.format();
  return {
    choice: { ...choice, encoding: evidence === 'ascii' ? choice.encoding : encoding, headerSize: undefined },
    logChoice: clock?.order === 'dmy' ? { order: clock.order, ...logChoice } : logChoice,
    modifiedAt: log.facts.modifiedAt,
  };
}

/** Runs work that reads a text over a long time, and throws if that has been rewritten meanwhile. */
export async function whileIntact<T>(text: TextFile, name: string, work: () => Promise<T>): Promise<T> {
  const { edits } = text;
  const result = await work();
  if (text.closedFor) throw text.closedFor;
  if (await text.isRewrittenSince(edits))
    throw new FathomError('changed', `${name} was rewritten while it was being read.`);
  return result;
}
