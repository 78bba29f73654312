import { guarded } from '../base/faults';
import { watchLens } from '../view/pane/failed-lens';

type Table = Record<string, unknown>;

/** The hooks that must answer with something, and what they answer when they fail. Any other gives nothing. */
const FAILED_ANSWERS: Table = { lights: [], places: [], whyEmpty: 'No line is on show.' };

/** What the user has asked for reports each of its failures itself, and what React draws has a `Boundary`. */
const UNGUARDED = new Set(['actions', 'windowActions', 'pieces', 'icon']);

/** The answers of these hold functions that are called for each row. */
const GIVE_HOOKS = new Set(['grid', 'arrange']);

function guardMember(part: string, key: string, value: unknown): unknown {
  if (UNGUARDED.has(key)) return value;
  if (typeof value === 'function') {
    const work = value as (...args: unknown[]) => unknown;
    const hook = guarded(part, key === 'view' ? watchLens(part, work) : work, FAILED_ANSWERS[key]);
    return GIVE_HOOKS.has(key) ? (...args: unknown[]) => guardMembers(part, hook(...args), true) : hook;
  }
  return Array.isArray(value) ? value.map((one) => guardMembers(part, one)) : guardMembers(part, value);
}

function guardMembers(part: string, table: unknown, onlyFunctions = false): unknown {
  if (typeof table !== 'object' || table === null) return table;
  const guard = ([key, value]: [string, unknown]): [string, unknown] => [
    key,
    onlyFunctions && typeof value !== 'function' ? value : guardMember(part, key, value),
  ];
  return Object.fromEntries(Object.entries(table).map(guard));
}

/** The same feature, but a hook that throws is reported and counts as not there. New kinds of hook are covered too. */
export function guardFeature<Feature extends { name: string }>(feature: Feature): Feature {
  return guardMembers(feature.name, feature) as Feature;
}
