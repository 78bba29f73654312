import { toggleOption } from '../../view/session/session';
import { addFeature } from '../feature';
import { gapCells, gapLook } from './gaps';
import './gaps.css';

addFeature({
  name: 'Time gaps',
  actions: { gaps: ({ session }) => toggleOption(session, 'gaps') },
  checks: { gaps: ({ options }) => options.gaps },
  gutterCells: gapCells,
  decorateRow: gapLook,
});
