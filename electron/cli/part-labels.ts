import type { Range } from '#shared/range';
import { nameFor } from '#shared/text/escapes';
import { RECORD, spanAt, type Made } from '#engine/export/excerpt';
import { Labels, type LabelOptions } from '#engine/export/labels';
import { runAt } from '#engine/weave/runs';
import type { WovenText } from '#engine/weave/woven-text';

/** Labels for the lines of many files, each with the name of its own. */
export class PartLabels {
  private readonly known = new Map<string, Labels>();

  constructor(
    private readonly options: LabelOptions,
    private readonly forTerminal = false,
  ) {}

  /** For the lines that start in a range. */
  async within({ source, parts }: WovenText, range: Range): Promise<Labels['labelOf']> {
    const runs = await source.runsIn(range);
    return (span) => this.of(parts[runAt(runs, 'offset', span.start).strand.part]!.path).labelOf(span);
  }

  /** @param all Keeps track of which lines are neighbours. */
  async addTo(text: WovenText, range: Range, made: Made, all: Labels): Promise<Buffer> {
    const { records, baseText, baseOffset } = made;
    const labelOf = await this.within(text, range);
    // Bytes pass through Latin-1 as they are.
    const lines = made.text.toString('latin1');
    let labelled = '';
    for (let at = 0, from = 0; at < records.length; at += RECORD.length) {
      const { start, end, line, context } = spanAt(made, at);
      const label =
        all.separatorBefore(start, end) + labelOf({ start: baseOffset + records[at + RECORD.offset]!, line, context });
      labelled += /[^\0-\x7f]/.test(label) ? Buffer.from(label).toString('latin1') : label;
      labelled += lines.slice(from, (from = records[at + RECORD.textEnd]! - baseText));
    }
    return Buffer.from(labelled, 'latin1');
  }

  private of(path: string): Labels {
    const { known, options, forTerminal } = this;
    if (!known.has(path)) known.set(path, new Labels({ ...options, name: nameFor(path, forTerminal) }));
    return known.get(path)!;
  }
}
