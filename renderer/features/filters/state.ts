import type { Filter, FilterSet, ViewOptions } from '#shared/api/stored';
import { readFieldTest } from '#shared/log/field-test';
import { literal, type Pattern } from '#shared/search/pattern';
import { EMPTY_PATTERN } from '../../base/controls/pattern-field';
import type { ScanState } from '../../base/controls/scan-progress';
import type { TextState } from '../../view/session/session';
import { statePart } from '../../view/session/state-part';

/** What is in the filter field. It works as a filter while it is typed, but is not remembered. */
export interface Draft {
  pattern: Pattern;
  /** The user has said whether it is a test of a field. */
  field?: boolean;
  /** The filter that it is to replace. */
  editing?: Filter;
}

export const NO_DRAFT: Draft = { pattern: EMPTY_PATTERN };

/** The filters themselves are among the session's options, since they are remembered. */
export const filtersPart = statePart<{ barOpen: boolean; draft: Draft; scan: ScanState }>({
  barOpen: false,
  draft: NO_DRAFT,
  scan: {},
});

export function hasFilters({ filters, level, span }: FilterSet): boolean {
  return filters.length > 0 || level !== undefined || span !== undefined;
}

/** It picks some lines out, and does not just hide some or cut the log short. */
export function picksLines({ filters, level }: FilterSet): boolean {
  return level !== undefined || filters.some(({ enabled, exclude }) => enabled && !exclude);
}

/** The results pane lists what the set picks, so the text above is left whole, as their context. */
export function isListedBelow({ results, search }: ViewOptions, filterSet: FilterSet): boolean {
  return results === true && !search && picksLines(filterSet);
}

export function isSameFilter(a: Filter, b: Filter | undefined): boolean {
  return JSON.stringify(a.pattern) === JSON.stringify(b?.pattern);
}

/** Puts a filter in the place of an old one, or else at the end. No pattern is there twice. */
export function withFilter(filters: readonly Filter[], filter: Filter, old?: Filter): Filter[] {
  const place = filters.find((other) => isSameFilter(other, old));
  const kept = filters.filter((other) => other === place || !isSameFilter(other, filter));
  return place ? kept.map((other) => (other === place ? filter : other)) : [...kept, filter];
}

/** It names a field that the log has. In a line of text, `a=b` is as likely the start of what is looked for. */
export function isFieldTest({ file: { log } }: TextState, { pattern, field }: Draft): boolean {
  if (field !== undefined) return field;
  const test = pattern.regex ? undefined : readFieldTest(pattern.text);
  if (!log || !test || ![...log.names, 'time', 'level'].includes(test.field)) return false;
  return test.operator !== '=' || (log.layout.kind !== 'text' && test.value !== '');
}

/** The filter that is being typed. */
export function draftFilter(state: TextState): Filter | undefined {
  const { draft } = filtersPart.of(state);
  if (!draft.pattern.text) return undefined;
  const field = isFieldTest(state, draft) || undefined;
  const pattern = field ? literal(draft.pattern.text) : draft.pattern;
  return { pattern, field, exclude: draft.editing?.exclude ?? false, enabled: true };
}
