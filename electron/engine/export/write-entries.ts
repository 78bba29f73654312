import type { TextFile } from '../lines/text-file';
import { partInBlock, scanInOrder } from '../scan/in-order';
import { narrowed } from '../search/selector';
import { isCounted, type WriteEntriesTask, type WriteOptions, type WrittenParts } from './write-parts';

export interface Batch extends WrittenParts {
  /** How far the scan has got. */
  end: number;
}

/** Much of the cost is for each block and each message. Raw text is no longer than the file's, so it can take more at once. */
const BATCHES = {
  raw: { blocks: 64, together: 8 },
  pretty: { blocks: 8, together: 1 },
  json: { blocks: 4, together: 1 },
};

/** The selected entries as text, made on all workers and given in file order. */
export async function* writeEntries(text: TextFile, options: WriteOptions): AsyncGenerator<Batch> {
  const { blockBytes } = text.geometry;
  const file = { ...text.forTask(), size: options.range.end };
  const range = narrowed(options.range, options.query);
  const { blocks: batchBlocks, together } = BATCHES[options.form];
  const run = async (blocks: number[], signal: AbortSignal): Promise<WrittenParts> => {
    const parts = blocks
      .filter((_, i) => i % together === 0)
      .map((block) => ({
        start: partInBlock(range, block, blockBytes).start,
        end: partInBlock(range, block + together - 1, blockBytes).end,
      }));
    const firstNumber = isCounted(options) ? await text.lines.numberAt(parts[0]!.start) : 0;
    const task: WriteEntriesTask = { kind: 'writeEntries', file, ...options, parts, firstNumber, usesPattern: true };
    return text.run(task, { signal });
  };
  for await (const { blocks, result } of scanInOrder(text, { range, run, batchBlocks: () => batchBlocks })) {
    yield { ...result, end: partInBlock(range, blocks.at(-1)!, blockBytes).end };
  }
}
