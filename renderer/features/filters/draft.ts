import type { Filter } from '#shared/api/stored';
import { parseFieldTest } from '#shared/log/field-test';
import type { Direction } from '#shared/range';
import { compilePattern } from '#shared/search/pattern';
import { EMPTY_PATTERN } from '../../base/controls/pattern-field';
import { focusText } from '../../base/overlay';
import type { Session } from '../../view/session/session';
import { addFieldFilter, addFilter, removeFilter } from './filters';
import { NO_DRAFT, filtersPart, isFieldTest, isSameFilter, type Draft } from './state';

// The filter field: what is typed there, from its opening until it becomes a filter.

export function openFilterField(session: Session): void {
  filtersPart.set(session, { barOpen: true });
  session.set({ summoned: 'filter' });
}

export function closeFilterField(session: Session): void {
  filtersPart.set(session, { barOpen: false, draft: NO_DRAFT });
  focusText();
}

export function changeDraft(session: Session, change: Partial<Draft>): void {
  filtersPart.set(session, { draft: { ...filtersPart.of(session.get()).draft, ...change } });
}

export function editFilter(session: Session, filter: Filter): void {
  // A test of a field has no switches of its own.
  const pattern = filter.field ? { ...EMPTY_PATTERN, text: filter.pattern.text } : filter.pattern;
  filtersPart.set(session, { draft: { pattern, field: filter.field ?? false, editing: filter } });
  openFilterField(session);
}

/** Edits the filter before or after the one that is being edited. After the last comes a new one. */
export function editNeighbour(session: Session, direction: Direction): void {
  const { filters } = session.get().options.filterSet;
  const { editing, pattern } = filtersPart.of(session.get()).draft;
  if (pattern.text !== (editing?.pattern.text ?? '')) return;
  const index = editing ? filters.findIndex((filter) => isSameFilter(filter, editing)) : filters.length;
  const next = filters[Math.max(0, index + direction)];
  if (next) editFilter(session, next);
  else filtersPart.set(session, { draft: NO_DRAFT });
}

/** Makes a filter of it, or throws a sentence that says what is wrong. One that is edited to nothing is removed. */
export function commitDraft(session: Session, exclude: boolean): void {
  const { draft } = filtersPart.of(session.get());
  const { pattern, editing } = draft;
  if (!pattern.text) {
    if (editing) removeFilter(session, editing);
  } else if (isFieldTest(session.get(), draft)) addFieldFilter(session, parseFieldTest(pattern.text), exclude, editing);
  else {
    compilePattern(pattern);
    addFilter(session, pattern, exclude, editing);
  }
  filtersPart.set(session, { draft: editing ? NO_DRAFT : { pattern: { ...pattern, text: '' } } });
}
