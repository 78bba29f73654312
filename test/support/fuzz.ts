import fc from 'fast-check';
import { expect } from 'vitest';
import { FathomError } from '#shared/errors';
import { cases } from './seed';

/** Strings that are mostly made of these parts. */
export const madeOf = (...parts) =>
  fc
    .array(fc.oneof({ arbitrary: fc.constantFrom(...parts), weight: 9 }, fc.string({ maxLength: 2 })), {
      maxLength: 24,
    })
    .map((all) => all.join(''));
export const check = (arbitrary, predicate) => fc.assert(fc.property(arbitrary, predicate), cases(2000));

/** The result, or nothing if the input was refused with a sentence. Any other error fails the test. */
export function unlessRefused(parse) {
  try {
    return parse();
  } catch (error) {
    expect(error).toBeInstanceOf(FathomError);
    return undefined;
  }
}
