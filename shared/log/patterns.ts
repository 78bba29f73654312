import { PATTERN_FIELD, type FieldTest } from './field-test';

/** In a pattern: a number, a path or the like, which is told by its look. */
export const ANY_VALUE = '<#>';
/** Such a value, or any one word. */
export const ANY_WORD = '<*>';

export const testOfPattern = (value: string): FieldTest => ({ field: PATTERN_FIELD, operator: '=', value });

/** The two marks differ only for a filter. */
export const shownPattern = (pattern: string): string => pattern.replaceAll(ANY_VALUE, ANY_WORD);
