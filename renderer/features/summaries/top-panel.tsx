import type { ReactElement, ReactNode } from 'react';
import { List, type RowComponentProps } from 'react-window';
import type { Column } from '#shared/api/requests';
import type { Filter } from '#shared/api/stored';
import { describeNumbers, type TopValues } from '#shared/api/summaries';
import { limits } from '#shared/limits';
import { cellSource } from '#shared/log/columns';
import { formatCount, plural } from '#shared/quantities';
import { literal } from '#shared/search/pattern';
import { withMarks } from '#shared/text/escapes';
import { reporting } from '../../base/toast';
import { useSession, useSessionState } from '../../view/pane/context';
import { Panel } from '../../view/panel/panel';
import { addFilter } from '../filters/filters';
import { HideButton, ShowButton, moveByArrows, showCount, useSubject } from './choice';
import { ScanLine } from './scan-line';
import { summariesPart } from './state';
import { useAnswer } from './use-answer';
import './summaries.css';

const ROW_HEIGHT = 28;

interface ValueRowProps {
  top: TopValues;
  column: Column;
  choices: Map<string, Filter>;
}

function ValueRow({
  index,
  style,
  ariaAttributes,
  top,
  column,
  choices,
}: RowComponentProps<ValueRowProps>): ReactElement {
  const session = useSession();
  const { value, count } = top.values[index]!;
  const choice = { field: column.name, value, filter: choices.get(value) };
  const share = (100 * count) / top.entries;
  const text = value === '' ? '(empty)' : withMarks(value);
  // No test of a field can name a column that the log does not have, or a value that is cut short.
  const isText = column.cell !== undefined || value.length > limits.valueChars;
  const filterByText = (): void => {
    const isWhole = column.cell && value.length <= limits.valueChars && !value.includes('\n');
    const start = literal(value.slice(0, limits.valueChars).split('\n')[0]!);
    addFilter(session, isWhole ? { ...literal(cellSource(value, column.cell!)), regex: true } : start, false);
  };
  return (
    <div className="top-value" style={style} {...ariaAttributes}>
      <i style={{ width: `${(100 * count) / top.values[0]!.count}%` }} />
      {isText ? (
        <button className="choice mono" title={text} onClick={() => reporting(filterByText)}>
          {text}
        </button>
      ) : (
        <ShowButton {...choice} title={text}>
          {text}
        </ShowButton>
      )}
      <b>{showCount(count, top.isEstimate || top.distinct === undefined)}</b>
      <span className="muted">{share < 0.1 ? '<0.1' : share.toFixed(1)}%</span>
      {!isText && <HideButton {...choice} />}
    </div>
  );
}

function describe({ entries, distinct, values, isEstimate }: TopValues): string {
  const where = `${showCount(entries, isEstimate)} ${entries === 1 ? 'entry' : 'entries'}`;
  const found = distinct === undefined || isEstimate ? where : `${plural(distinct, 'value')} in ${where}`;
  return distinct !== undefined && values.length < distinct
    ? `${found}, the top ${formatCount(values.length)} listed`
    : found;
}

function Values({ column }: { column: Column }): ReactNode {
  const { query, choices } = useSubject(column.name);
  const scan = useAnswer('topValues', { query, column });
  const top = scan.answer;
  return (
    <>
      <ScanLine scan={scan} query={query} isEstimate={top?.isEstimate}>
        {top ? describe(top) : scan.problem ? 'No values' : 'Reading'}
      </ScanLine>
      {top && top.distinct === undefined && (
        <p className="limited">
          Approximate: there are too many different values to keep, and a count may be up to {formatCount(top.slack)}{' '}
          short.
        </p>
      )}
      {top?.numbers && (
        <dl className="figures">
          {describeNumbers(top.numbers).map(([name, figure]) => (
            <div key={name}>
              <dt className="muted">{name}</dt>
              <dd title={figure}>{figure}</dd>
            </div>
          ))}
        </dl>
      )}
      {top && top.values.length > 0 && (
        <List
          aria-label="Values"
          onKeyDown={moveByArrows}
          rowComponent={ValueRow}
          rowCount={top.values.length}
          rowHeight={ROW_HEIGHT}
          rowProps={{ top, column, choices }}
        />
      )}
    </>
  );
}

export function TopPanel(): ReactNode {
  const session = useSession();
  const fields = useSessionState(({ file }) => file.log?.names) ?? [];
  const chosen = useSessionState((state) => summariesPart.of(state).column);
  // Times and messages seldom repeat.
  const likeliest = fields.find((name) => !/time|date|^ts$|message|^msg$/i.test(name)) ?? fields[0] ?? 'message';
  const column = chosen ?? { name: likeliest };
  const picker = (
    <select
      className="field"
      aria-label="Field"
      value={column.name}
      onChange={({ target }) => summariesPart.set(session, { column: { name: target.value } })}
    >
      {[...new Set([...fields, column.name])].map((name) => (
        <option key={name} value={name}>
          {withMarks(name)}
        </option>
      ))}
    </select>
  );
  return (
    <Panel title="Top values" tools={picker}>
      <Values column={column} />
    </Panel>
  );
}
