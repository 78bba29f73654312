import { formatTime } from '#shared/log/calendar';
import { timeAtOffset } from '#shared/log/timeline';
import { addFeature } from '../feature';
import { DateOrder } from './date-order';
import { meaningOf } from './meaning';
import { timelineOf, trackTimeline } from './timeline';
import './levels.css';

addFeature({
  afterPaint: trackTimeline,
  pieces: { status: [DateOrder] },
  decorateRow(state, rows, index) {
    const { level, tints } = meaningOf(state, rows[index]!);
    return { className: level && `row-${level}`, tints };
  },
  describeOffset(state, offset) {
    const timeline = timelineOf(state);
    return timeline?.ordered ? formatTime(timeAtOffset(timeline.points, offset)) : undefined;
  },
});
