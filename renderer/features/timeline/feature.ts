import { editSettings, useWorkspace } from '../../base/workspace';
import { openExport } from '../export/open-export';
import { addFeature } from '../feature';
import { setSpan } from '../filters/filters';
import { chartPart, trackChart } from './chart';
import { LevelProgress } from './level-progress';
import { pickSpan, spanOnTimeline, widenSpan } from './span';
import { stepBurst } from './step-burst';
import { TimelineSlot } from './timeline-slot';

addFeature({
  name: 'The timeline',
  afterPaint: trackChart,
  actions: {
    nextBurst: ({ main }) => stepBurst(main, 1),
    previousBurst: ({ main }) => stepBurst(main, -1),
    pickSpan: ({ main }) => pickSpan(main),
    filterSpan: ({ session }) => setSpan(session, spanOnTimeline(session)),
    exportSpan: ({ session, main }) => openExport({ pane: main, span: spanOnTimeline(session) }),
    widenSpan: ({ session }) => widenSpan(session),
  },
  windowActions: {
    timeline: () => editSettings({ kind: 'timeline', timeline: !useWorkspace.getState().settings.timeline }),
  },
  windowChecks: { timeline: (settings) => settings.timeline },
  escape({ session }) {
    const { picked } = chartPart.of(session.get());
    if (picked) chartPart.set(session, { picked: undefined });
    return picked !== undefined;
  },
  pieces: { underText: [TimelineSlot], status: [LevelProgress] },
});
