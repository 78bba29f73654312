import { toggleOption } from '../../view/session/session';
import { addFeature } from '../feature';
import { gapLook } from './gaps';
import './gaps.css';

const GAP_CELLS = 7;

addFeature({
  actions: { gaps: ({ session }) => toggleOption(session, 'gaps') },
  checks: { gaps: ({ options }) => options.gaps },
  gutterCells: ({ options }) => (options.gaps ? GAP_CELLS : 0),
  decorateRow: gapLook,
});
