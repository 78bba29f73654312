import { EVERY_ENTRY, EVERY_LINE, type Query, type TimeSpan } from '#shared/api/query';
import type { Filter } from '#shared/api/stored';
import { readFieldTest, type FieldTest } from '#shared/log/field-test';
import type { Pattern } from '#shared/search/pattern';
import type { Session } from '../../view/session/session';
import { addFieldFilter, changeFilters, removeFilter } from '../filters/filters';
import { filterQuery } from '../filters/query';
import { chartPart } from '../timeline/chart';
import { spanOnTimeline } from '../timeline/span';

// A panel lists the values of a field, and a click on one filters by it. Those filters do not narrow the panel itself:
// it would lose the rows that undo them, and read the file again at each click.

const isChoice = (term: Pattern | FieldTest | undefined, field: string): term is FieldTest =>
  term !== undefined && 'field' in term && term.field === field && term.operator === '=';

function chosenSpan(session: Session): TimeSpan | undefined {
  const { chart, picked, zooms } = chartPart.of(session.get());
  try {
    return chart && (picked ?? zooms[0]) && spanOnTimeline(session, chart);
  } catch {
    // It cannot be written as a span. A panel says which one it shows.
    return undefined;
  }
}

/**
 * What a panel for a field sums up: the entries under the other filters, in the timeline's span if one is chosen. A look
 * at the full file does not change that.
 */
export function subjectOf(session: Session, field: string): Query {
  const state = session.get();
  const { entry = EVERY_ENTRY, ...lines } = filterQuery(state) ?? { ...EVERY_LINE, floor: state.floor };
  const others = (terms: typeof entry.all): typeof terms => terms.filter((term) => !isChoice(term, field));
  const terms = { all: others(entry.all), any: others(entry.any), none: others(entry.none) };
  return { ...lines, entry: { ...terms, level: entry.level, span: chosenSpan(session) ?? entry.span } };
}

/** The filters that show or hide values of a field, by value. */
export function choicesIn(filters: readonly Filter[], field: string): Map<string, Filter> {
  return new Map(
    filters.flatMap((filter) => {
      const test = filter.field && filter.enabled ? readFieldTest(filter.pattern.text) : undefined;
      return isChoice(test, field) ? [[test.value, filter]] : [];
    }),
  );
}

/** Shows one value alone, or hides it. If that is so already, it undoes it. */
export function toggleChoice(session: Session, field: string, value: string, exclude: boolean): void {
  const { filters, matchAny, span } = session.get().options.filterSet;
  const choices = choicesIn(filters, field);
  const own = choices.get(value);
  if (own?.exclude === exclude) return removeFilter(session, own);
  // No entry has two values.
  const rivals = exclude || matchAny ? [] : [...choices.values()].filter((filter) => !filter.exclude);
  changeFilters(session, {
    filters: filters.filter((filter) => !rivals.includes(filter)),
    // What is shown is what was counted.
    span: (exclude ? undefined : chosenSpan(session)) ?? span,
  });
  addFieldFilter(session, { field, operator: '=', value }, exclude);
}
