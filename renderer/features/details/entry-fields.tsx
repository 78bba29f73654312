import { ChartBar, ListFilter } from 'lucide-react';
import type { ReactNode } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { textOfValue } from '#shared/log/row-entry';
import { withMarks } from '#shared/text/escapes';
import type { Row } from '#shared/api/row';
import { IconButton } from '../../base/controls/icon-button';
import { openMenuAt } from '../../base/controls/open-menu';
import { useSession, useSessionState } from '../../view/pane/context';
import { filtersFor } from '../filters/value-filters';
import { conversionOf, showStamp } from '../log/times';
import { openTopValues } from '../summaries/open-top';

/** The time, the level and the fields of a row's entry. Those in JSON are left to the tree. */
export function EntryFields({ row }: { row: Row }): ReactNode {
  const session = useSession();
  const conversion = useSessionState(useShallow(conversionOf));
  const { values = [], time, level } = row.entry ?? {};
  const listed = values.filter(
    ({ role, key }) => role !== 'message' && !(key && /["\\]/.test(row.text[key.end] ?? '')),
  );
  return (
    listed.length > 0 && (
      <ul className="json mono" aria-label="Entry">
        {listed.map((value, i) => {
          const text = textOfValue(row.text, value);
          const name = value.role ?? value.name;
          const shown =
            value.role === 'time' && time ? showStamp(time, conversion) : value.role === 'level' ? level! : text;
          const items = filtersFor(session, row, { ...value, text });
          return (
            <li key={i} className="json-entry">
              <span className="json-leaf">
                <span className="json-key">{withMarks(name)}: </span>
                {shown.split('\n').map(withMarks).join('\n')}
              </span>
              <span className="json-tools">
                {items.length > 0 && (
                  <IconButton
                    icon={ListFilter}
                    label={`Filter by ${name}`}
                    onClick={({ currentTarget }) => openMenuAt(currentTarget, 'Filters', items)}
                  />
                )}
                {value.role !== 'time' && (
                  <IconButton
                    icon={ChartBar}
                    label={`Top values of ${name}`}
                    onClick={() => openTopValues(session, { name: value.name })}
                  />
                )}
              </span>
            </li>
          );
        })}
      </ul>
    )
  );
}
