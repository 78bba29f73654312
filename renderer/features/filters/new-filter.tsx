import { Variable } from 'lucide-react';
import { useState, type KeyboardEvent, type ReactNode } from 'react';
import { messageFor } from '#shared/errors';
import { limits } from '#shared/limits';
import type { Pattern } from '#shared/search/pattern';
import { IconButton } from '../../base/controls/icon-button';
import { PatternField } from '../../base/controls/pattern-field';
import { usePane, useSessionState, useSummonedField } from '../../view/pane/context';
import { clockIn } from '../log/times';
import { changeDraft, closeFilterField, commitDraft, editNeighbour } from './draft';
import { setSpan } from './filters';
import { filtersPart, isFieldTest } from './state';

function SpanEnd({ end, attempt }: { end: 'since' | 'until'; attempt(change: () => void): void }): ReactNode {
  const { session, scroller } = usePane();
  const value = useSessionState((state) => state.options.filterSet.span?.[end] ?? '');
  const [typed, setTyped] = useState<string>();
  const commit = (): void => {
    const time = typed?.trim() ?? value;
    const change = { [end]: time || undefined, zone: session.get().options.zone };
    // The other end has already said which day is meant.
    const near = session.get().options.filterSet.span?.near ?? scroller.topOffset;
    attempt(() => {
      if (time !== value) setSpan(session, { ...change, near });
      setTyped(undefined);
    });
  };
  const label = end === 'since' ? 'Since' : 'Until';
  return (
    <input
      className="field mono span-end"
      aria-label={label}
      placeholder={label}
      title="A time, such as 10:03 or 2024-05-01 10:03:20"
      maxLength={limits.positionChars}
      spellCheck={false}
      value={typed ?? value}
      onChange={({ target }) => setTyped(target.value)}
      onKeyDown={(event) => event.key === 'Enter' && commit()}
      onBlur={commit}
    />
  );
}

/** Where a filter is typed: a pattern, a test of a field, or the ends of a span of time. */
export function NewFilter(): ReactNode {
  const { session } = usePane();
  const field = useSummonedField('filter');
  const { pattern, editing } = useSessionState((state) => filtersPart.of(state).draft);
  const [problem, setProblem] = useState<string>();
  const isTest = useSessionState((state) => isFieldTest(state, filtersPart.of(state).draft));
  const hasTimes = useSessionState((state) => clockIn(state) !== undefined);

  const attempt = (change: () => void): void => {
    try {
      change();
      setProblem(undefined);
    } catch (error) {
      setProblem(messageFor(error));
    }
  };
  const add = (exclude: boolean): void => attempt(() => commitDraft(session, exclude));
  const onChange = (next: Pattern): void => {
    changeDraft(session, { pattern: next });
    setProblem(undefined);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Enter') add(event.shiftKey || (editing?.exclude ?? false));
    else if (event.key === 'ArrowUp' || event.key === 'ArrowDown')
      editNeighbour(session, event.key === 'ArrowUp' ? -1 : 1);
    else return;
    event.preventDefault();
  };
  const closeOnEscape = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape' || event.nativeEvent.isComposing) return;
    event.preventDefault();
    closeFilterField(session);
  };
  return (
    <div className="bar new-filter" onKeyDown={closeOnEscape}>
      <PatternField
        label="Filter"
        ref={field}
        invalid={problem !== undefined && pattern.text !== ''}
        {...{ pattern, onChange, onKeyDown }}
      >
        <IconButton
          icon={Variable}
          label="Test a field, as in status>=500"
          pressed={isTest}
          onClick={() => changeDraft(session, { field: !isTest })}
        />
      </PatternField>
      <button
        className="button"
        title={`Show what matches${editing?.exclude ? '' : ' (Enter)'}`}
        onClick={() => add(false)}
      >
        Include
      </button>
      <button className="button" title="Hide what matches (Shift+Enter)" onClick={() => add(true)}>
        Exclude
      </button>
      <span className="problem spacer" role="alert">
        {problem}
      </span>
      {hasTimes && (['since', 'until'] as const).map((end) => <SpanEnd key={end} {...{ end, attempt }} />)}
    </div>
  );
}
