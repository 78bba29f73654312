import type { ShownZone } from '#shared/log/calendar';
import { late } from '../../base/late';
import { say } from '../../base/toast';
import { openFileDialog } from '../../view/pane/context';
import { setOptions, type Session } from '../../view/session/session';
import { addFeature } from '../feature';
import { mayChooseFormat } from '../format/own-format';
import { FormatProblem, LogStatus } from './log-status';
import { lookOf } from './meaning';
import { trackTimeline } from './timeline';
import { clockIn, conversionOf, showStamp } from './times';
import './levels.css';

const LogFormatDialog = late(async () => (await import('./format-dialog')).LogFormatDialog);

function showTimesIn(session: Session, zone: ShownZone): void {
  setOptions(session, { zone });
  const state = session.get();
  if (zone === 'log' || conversionOf(state)) return;
  say(clockIn(state) ? 'This log has no dates, so its times stay as they are.' : 'No times recognised in this file.');
}

addFeature({
  name: 'Levels and times',
  afterPaint: trackTimeline,
  actions: {
    logFormat: ({ session }) => mayChooseFormat(session) && openFileDialog(LogFormatDialog),
    timesAsWritten: ({ session }) => showTimesIn(session, 'log'),
    timesLocal: ({ session }) => showTimesIn(session, 'local'),
    timesUtc: ({ session }) => showTimesIn(session, 'utc'),
  },
  checks: {
    timesAsWritten: ({ options }) => (options.zone ?? 'log') === 'log',
    timesLocal: ({ options }) => options.zone === 'local',
    timesUtc: ({ options }) => options.zone === 'utc',
  },
  pieces: { notice: [FormatProblem], status: [LogStatus] },
  decorateRow: (_, rows, index) => lookOf(rows[index]!),
  describeRows(state, rows) {
    const time = rows.find(({ entry }) => entry?.time)?.entry!.time;
    return time && showStamp({ ...time, fraction: '' }, conversionOf(state));
  },
});
