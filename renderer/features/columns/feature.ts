import { Table2 } from 'lucide-react';
import { toggleOption } from '../../view/session/session';
import { addFeature } from '../feature';
import { ColumnHeader } from './column-header';
import { Ruler } from './ruler';
import { toggleColumns } from './set-up';
import { columnsOf, columnsPart, gridOf, trackTable } from './table';

addFeature({
  name: 'Columns',
  start: trackTable,
  actions: {
    columns: ({ session }) => toggleColumns(session),
    ruler: ({ session }) => toggleOption(session, 'ruler'),
  },
  checks: { columns: (state) => columnsOf(state) !== undefined, ruler: ({ options }) => options.ruler },
  tools: [{ command: 'columns', icon: Table2, group: 'show' }],
  pieces: { aboveText: [Ruler, ColumnHeader] },
  grid: gridOf,
  shape: (state) => columnsOf(state) && { joined: true, headerEnd: columnsPart.of(state).table?.headerEnd },
});
