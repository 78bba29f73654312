import { EVERY_LINE } from '#shared/api/query';
import type { Conversion, Order } from '#shared/api/requests';
import type { Range } from '#shared/range';
import { spoolFolder, userFolders } from '#engine/base/folders';
import { converts } from '#engine/export/converter';
import { Export, type ExportControl, type Job, type Sink } from '#engine/export/export';
import { choicesLike, makeText, whileIntact } from '#engine/file/made-text';
import { OpenFile } from '#engine/file/open-file';
import type { Viewed } from '#engine/file/viewed';
import { writeLacking } from '#engine/reorder/compare';
import type { Write } from '#engine/reorder/outlet';
import { stageOf, type SortControl } from '#engine/reorder/runs';
import { writeSorted } from '#engine/reorder/sort';
import { entriesOf, type Selector } from '#engine/search/selector';
import { engineWith } from './input';

export interface Reordering {
  range: Range;
  query: Selector;
  order?: Order;
  /** Only the lines that it lacks are written. */
  other?: Viewed;
  conversion: Conversion;
  marksLines: boolean;
}

interface Input {
  file: Viewed;
  query: Selector;
  range: Range;
}

type Step = (input: Input, write: Write, control: SortControl) => Promise<unknown>;

/** An export that sorts or compares. Each of its steps but the last writes a temporary file for the next. */
export class ReorderedExport implements Job {
  bytes = 0;
  private converting?: Export;

  constructor(
    private readonly file: Viewed,
    private readonly spec: Reordering,
  ) {
    // A mistake in the conversions is reported before the work, and not after.
    new Export(file.text, { range: spec.range, conversion: spec.conversion });
  }

  get partPrefix(): Buffer {
    return this.converting?.partPrefix ?? Buffer.alloc(0);
  }

  get warning(): string | undefined {
    return this.converting?.warning;
  }

  async run(sink: Sink, control: ExportControl): Promise<void> {
    const { file, spec } = this;
    const counted: Sink['write'] = (bytes, lineEnds) => ((this.bytes += bytes.length), sink.write(bytes, lineEnds));
    const spool = { folder: spoolFolder(userFolders()) };
    await whileIntact(file.text, file.name, () =>
      this.runSteps(this.steps(), { ...spec, file }, counted, { ...control, spool }),
    );
  }

  private steps(): Step[] {
    const { order, other, conversion, marksLines } = this.spec;
    const sort: Step = async ({ file: { log, name }, query, range }, write, control) =>
      writeSorted(
        { log, name, query: query.entry ? query : await entriesOf(log, EVERY_LINE), range },
        order!,
        write,
        control,
      );
    const compare: Step = ({ file: { text }, query, range }, write, control) =>
      whileIntact(other!.text, other!.name, () => writeLacking({ text, query, range }, other!.text, write, control));
    const convert: Step = ({ file: { text }, range }, write, control) =>
      (this.converting = new Export(text, { range, conversion, marksLines, linesOf: 'the result' })).run(
        { write },
        control,
      );
    return [
      ...(order ? [sort] : []),
      ...(other ? [compare] : []),
      ...(converts(conversion) || marksLines ? [convert] : []),
    ];
  }

  private async runSteps([step, ...later]: Step[], input: Input, write: Write, control: SortControl): Promise<void> {
    if (later.length === 0) return void (await step!(input, write, control));
    const share = 1 / (1 + later.length);
    const { name, text } = input.file;
    const options = { ...(await choicesLike(input.file)), useCache: false };
    const supply = await makeText(control.spool, (own) => step!(input, own, stageOf(control, 0, share)));
    const file = await OpenFile.open(
      engineWith(text.runner),
      { name, supply },
      { ...options, choice: { ...options.choice, encoding: text.format.encoding } },
    );
    try {
      await this.runSteps(
        later,
        { file, query: EVERY_LINE, range: { start: 0, end: supply.length } },
        write,
        stageOf(control, share, 1),
      );
    } finally {
      await file.close();
    }
  }
}
