import { isStructured } from '#shared/log/format';
import type { Row } from '#shared/api/row';
import { say } from '../../base/toast';
import type { Segment } from '../../view/layout/segments';
import { setOptions, type Session, type TextState } from '../../view/session/session';
import { addFeature } from '../feature';
import { foldsOf } from '../folds/folds';
import { conversionOf } from '../log/times';
import { RawHint } from './raw-hint';
import { RawSwitch, hasOtherForm } from './raw-switch';
import { convertedSegments, readableSegments } from './segments';
import './readable.css';

const isReadable = ({ file, options }: TextState): boolean =>
  !options.raw && file.log !== undefined && isStructured(file.log);

function toggleRaw(session: Session): void {
  const state = session.get();
  const { raw, columns } = state.options;
  if (raw || columns || hasOtherForm(state) || conversionOf(state)) setOptions(session, { raw: !raw });
  else say('These are the lines as the file has them.');
}

addFeature({
  name: 'The readable view',
  actions: { raw: ({ session }) => toggleRaw(session) },
  checks: { raw: ({ options }) => options.raw },
  pieces: { status: [RawSwitch], notice: [RawHint] },
  shape: (state) => (isReadable(state) ? { joined: true } : undefined),
  arrange(state) {
    const readable = isReadable(state);
    const conversion = state.options.raw ? undefined : conversionOf(state);
    const folds = readable ? foldsOf(state) : undefined;
    const segmentsOf = (row: Row): Segment[] | undefined =>
      readable && row.entry?.structured
        ? readableSegments(row, conversion, folds)
        : conversion && convertedSegments(row, conversion);
    return readable || conversion ? { readable, conversion, folds, segmentsOf } : undefined;
  },
});
