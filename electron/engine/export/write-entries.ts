import type { TextFile } from '../lines/text-file';
import { partInBlock, scanInOrder } from '../scan/in-order';
import { narrowed } from '../search/selector';
import { WovenText } from '../weave/woven-text';
import { isCounted, type WriteEntriesTask, type WriteOptions, type WrittenParts } from './write-parts';

export interface Batch extends WrittenParts {
  /** How far the scan has got. */
  end: number;
}

/** JSON is several times as long as the text that it is made from. */
const BATCH_BLOCKS = { pretty: 8, json: 4, label: 8 };

/** The selected entries in one of the forms, made on all workers and given in file order. */
export async function* writeEntries(text: TextFile, options: WriteOptions): AsyncGenerator<Batch> {
  const { blockBytes } = text.geometry;
  const file = { ...text.forTask(), size: options.range.end };
  const range = narrowed(options.range, options.query);
  const names = text instanceof WovenText ? text.parts.map(({ path }) => path) : undefined;
  const run = async (blocks: number[], signal: AbortSignal): Promise<WrittenParts> => {
    const parts = blocks.map((block) => partInBlock(range, block, blockBytes));
    const firstNumber = isCounted(options) ? await text.lines.numberAt(parts[0]!.start) : 0;
    const task: WriteEntriesTask = {
      kind: 'writeEntries',
      file,
      ...options,
      parts,
      firstNumber,
      names,
      usesPattern: true,
    };
    return text.run(task, { signal });
  };
  for await (const { blocks, result } of scanInOrder(text, {
    range,
    run,
    batchBlocks: () => BATCH_BLOCKS[options.form],
  })) {
    yield { ...result, end: partInBlock(range, blocks.at(-1)!, blockBytes).end };
  }
}
