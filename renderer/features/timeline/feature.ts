import { editSettings, useWorkspace } from '../../base/workspace';
import { addFeature } from '../feature';
import { TimelineStrip } from './timeline-strip';

addFeature({
  windowActions: {
    timeline: () => editSettings({ kind: 'timeline', timeline: !useWorkspace.getState().settings.timeline }),
  },
  pieces: { underText: [TimelineStrip] },
});
