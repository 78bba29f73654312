import { WrapText } from 'lucide-react';
import { say } from '../../base/toast';
import { editSettings } from '../../base/workspace';
import { zoom } from '../../base/zoom';
import { toggleOption, type Session } from '../../view/session/session';
import { columnsOf } from '../columns/table';
import { addFeature } from '../feature';
import { BinaryNotice } from './binary-notice';

function toggleWrap(session: Session): void {
  const { hex } = session.get().options;
  if (columnsOf(session.get()) || hex) say(`The ${hex ? 'hex' : 'column'} view does not wrap.`);
  else toggleOption(session, 'wrap');
}

addFeature({
  name: 'Display options',
  actions: {
    wrap: ({ session }) => toggleWrap(session),
    whitespace: ({ session }) => toggleOption(session, 'whitespace'),
    rawEscapes: ({ session }) => toggleOption(session, 'rawEscapes'),
    hex: ({ session }) => toggleOption(session, 'hex'),
  },
  windowActions: {
    zoomIn: () => zoom(1),
    zoomOut: () => zoom(-1),
    zoomReset: () => zoom(),
    themeSystem: () => editSettings({ kind: 'theme', theme: 'system' }),
    themeLight: () => editSettings({ kind: 'theme', theme: 'light' }),
    themeDark: () => editSettings({ kind: 'theme', theme: 'dark' }),
  },
  checks: {
    wrap: (state) => state.options.wrap && !columnsOf(state) && !state.options.hex,
    whitespace: ({ options }) => options.whitespace,
    rawEscapes: ({ options }) => options.rawEscapes,
    hex: ({ options }) => options.hex,
  },
  windowChecks: {
    themeSystem: ({ theme }) => theme === 'system',
    themeLight: ({ theme }) => theme === 'light',
    themeDark: ({ theme }) => theme === 'dark',
  },
  tools: [{ command: 'wrap', icon: WrapText, group: 'show' }],
  pieces: { notice: [BinaryNotice] },
});
