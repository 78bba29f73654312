import { writeFieldTest, type FieldTest } from '#shared/log/field-test';
import type { Value } from '#shared/log/row-entry';
import { isoTime, type Time } from '#shared/log/timestamp';
import { withMarks } from '#shared/text/escapes';
import type { Row } from '#shared/api/row';
import { reporting } from '../../base/toast';
import type { Session } from '../../view/session/session';
import { writeUptime } from '../log/times';
import { addFieldFilter, changeFilters, setSpan } from './filters';

const VALUE_CHARS = 500;
const LABEL_CHARS = 40;

function typed(time: Time): string {
  return time.kind === 'uptime' ? writeUptime(time) : isoTime(time);
}

/** The filters that a value of a row suggests, the likeliest first. */
export function filtersFor(
  session: Session,
  row: Row,
  value: Value & { text: string },
): { label: string; run(): void }[] {
  const { time, level } = row.entry!;
  const item = (label: string, add: () => void): ReturnType<typeof filtersFor>[number] => ({
    label,
    run: () => reporting(add),
  });
  if (value.role === 'time' && time) {
    const place = { near: row.offset, zone: 'log' } as const;
    return [
      item('Show from this time on', () => setSpan(session, { ...place, since: typed(time) })),
      item('Show up to this time', () => setSpan(session, { ...place, until: typed(time) })),
    ];
  }
  if (value.role === 'message' || value.text.length > VALUE_CHARS) return [];

  const equal: FieldTest =
    value.role === 'level'
      ? { field: 'level', operator: '=', value: level! }
      : { field: value.name, operator: '=', value: value.text };
  const testItem = (verb: string, test: FieldTest, exclude = false): ReturnType<typeof item> => {
    const text = withMarks(writeFieldTest(test));
    return item(`${verb} ${text.length > LABEL_CHARS ? `${text.slice(0, LABEL_CHARS)}…` : text}`, () =>
      addFieldFilter(session, test, exclude),
    );
  };
  const items = [testItem('Filter for', equal), testItem('Hide', equal, true)];
  if (value.role === 'level') items.push(item(`Show ${level} and above`, () => changeFilters(session, { level })));
  else if (/^-?\d+(\.\d+)?([nuµm]?s)?$/.test(value.text))
    items.push(testItem('Filter for', { ...equal, operator: '>=' }));
  return items;
}
