import { confirmRead, followLines, recover } from '#engine/file/follow';
import { readChunks } from '#engine/lines/pieces';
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
          await text.checkEncoding(chunks[0]!.window);
          await confirmRead(file, growth, follow);
          await printer.print(text, chunks);
          growth.end = chunks.at(-1)!.end;
          if (printer.linesLeft <= 0) return;
        }
      } catch (error) {
        await recover(file, growth, error, { follow });
      }
      if (file.generation !== growth.generation) await printer.endLine();
    }
  });
}
