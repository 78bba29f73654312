import { FathomError } from '../errors';
import { limits } from '../limits';
import type { FilterSet, Settings, SettingsEdit, ViewOptions } from './stored';

export const DEFAULT_SETTINGS: Settings = {
  theme: 'system',
  cellWidth: 8,
  timeline: true,
  highlights: [],
  savedFilters: [],
  history: [],
};

export const NO_FILTERS: FilterSet = { filters: [], matchAny: false, context: 0 };

export const DEFAULT_OPTIONS: ViewOptions = {
  follow: false,
  wrap: false,
  whitespace: false,
  rawEscapes: false,
  hex: false,
  ruler: false,
  gaps: false,
  filterSet: NO_FILTERS,
  filtered: true,
};

/** Replaces the item that `isSame` picks, or adds the item at the end. */
export function put<T>(items: readonly T[], item: T, isSame: (other: T) => boolean): T[] {
  return items.some(isSame) ? items.map((other) => (isSame(other) ? item : other)) : [...items, item];
}

/** Refuses an edit that would pass a limit. */
export function checkEdit({ highlights }: Settings, edit: SettingsEdit): void {
  if (
    edit.kind === 'putHighlight' &&
    highlights.filter(({ id }) => id !== edit.rule.id).length >= limits.highlightRules
  ) {
    throw new FathomError('too-large', `There can be at most ${limits.highlightRules} highlight rules.`);
  }
}

export function applyEdit(settings: Settings, edit: SettingsEdit): Settings {
  const { highlights, savedFilters, history } = settings;
  switch (edit.kind) {
    case 'theme':
      return { ...settings, theme: edit.theme };
    case 'zoom':
      return { ...settings, cellWidth: edit.cellWidth };
    case 'timeline':
      return { ...settings, timeline: edit.timeline };
    case 'putHighlight':
      return { ...settings, highlights: put(highlights, edit.rule, ({ id }) => id === edit.rule.id) };
    case 'removeHighlight':
      return { ...settings, highlights: highlights.filter(({ id }) => id !== edit.id) };
    case 'putFilter':
      return { ...settings, savedFilters: put(savedFilters, edit.saved, ({ name }) => name === edit.saved.name) };
    case 'removeFilter':
      return { ...settings, savedFilters: savedFilters.filter(({ name }) => name !== edit.name) };
    case 'addHistory': {
      const older = history.filter(({ text }) => text !== edit.pattern.text);
      return { ...settings, history: [edit.pattern, ...older].slice(0, limits.searchHistory) };
    }
  }
}
