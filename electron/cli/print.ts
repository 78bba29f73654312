import { isUtf8 } from 'node:buffer';
import { followLines, rethrowUnlessChanged, type Growth } from '#engine/lines/follow';
import { readChunks, type Chunk } from '#engine/lines/pieces';
import type { OpenFile } from '#engine/open-file';
import { lineAt, lineNumberAt, withInput } from './input';
import { LinePrinter } from './line-printer';
import type { FileFlags } from './options';

export interface PrintFlags extends FileFlags {
  lines?: number;
  lineNumber?: boolean;
}

export function print(name: string, flags: PrintFlags): Promise<void> {
  const { follow = false, lineNumber = false } = flags;
  return withInput(name, flags, async (file) => {
    const printer = new LinePrinter(lineNumber, flags.lines);
    const start = await lineAt(file, flags.at, follow);
    if (printer.linesLeft === 0) return;
    for await (const growth of followLines(file, start, { follow })) {
      const { text, start, end } = growth;
      growth.end = start;
      try {
        const line = lineNumber ? await lineNumberAt(file, start) : undefined;
        for await (const chunks of readChunks(text, [[{ start, end, line }]])) {
          await checkEncoding(file, chunks[0]!);
          if (!(await isCurrent(file, growth, follow))) break;
          await printer.print(text, chunks);
          growth.end = chunks.at(-1)!.end;
          if (printer.linesLeft <= 0) return;
        }
      } catch (error) {
        await rethrowUnlessChanged(file, error, follow);
      }
      if (file.generation !== growth.generation) await printer.endLine();
    }
  });
}

/** Whether bytes that have just been read still belong to the text that was being printed. */
async function isCurrent(file: OpenFile, { text }: Growth, follow: boolean): Promise<boolean> {
  if (follow && !((await text.source.isIntact?.()) ?? true)) await file.look();
  return file.text === text;
}

/** A file that was sampled as plain ASCII may turn out to have accents further on. */
async function checkEncoding(file: OpenFile, { window, start, end }: Chunk): Promise<void> {
  const bytes = window.bytes.subarray(start - window.startOffset, end - window.startOffset);
  if (file.text.format.evidence !== 'ascii' || isUtf8(bytes)) return;
  await file.reconsiderEncoding(start + Math.max(0, bytes.findIndex((byte) => byte > 0x7f) - 64));
}
