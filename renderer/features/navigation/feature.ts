import { Crosshair } from 'lucide-react';
import { openFileDialog } from '../../view/pane/context';
import { jumpToStart, retrace } from '../../view/pane/jumps';
import { addFeature } from '../feature';
import { goToEnd, jumpToPercent } from './go-to';
import { GoToBox } from './go-to-box';

const DIGITS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

addFeature({
  name: 'Go to',
  actions: {
    goTo: () => openFileDialog(GoToBox),
    start: ({ focused }) => jumpToStart(focused),
    end: ({ focused }) => goToEnd(focused),
    back: ({ focused }) => retrace(focused, 'back'),
    forward: ({ focused }) => retrace(focused, 'forward'),
  },
  keys: Object.fromEntries(DIGITS.map((digit) => [digit, ({ focused }) => jumpToPercent(focused, digit * 10)])),
  tools: [{ command: 'goTo', icon: Crosshair, group: 'seek' }],
});
