import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FathomError, messageFor, onInternalError, toFailure } from '#shared/errors';
import { traceOf } from '#shared/trace';
import { check, madeOf } from '../../support/fuzz';

test('an internal error keeps its stack and its cause from thread to thread, and no folder', () => {
  function culprit() {
    return new TypeError('outer', { cause: Object.assign(new Error('inner'), { code: 'EBAD' }) });
  }
  const failure = toFailure(FathomError.from(structuredClone(toFailure(culprit()))));
  expect(failure).toEqual({
    code: 'internal',
    message: 'outer',
    trace: expect.stringMatching(
      /^TypeError\n {2}at culprit \(errors\.test\.ts:\d+:\d+\)\n[^]*Caused by Error EBAD\n {2}at culprit/,
    ),
  });
  expect(failure.trace).not.toContain(__dirname);
});

test('a trace holds nothing of a message, even one that looks like a stack', () => {
  const message = madeOf('\n', '    at ', 'secret', ' (secret.js:1:2)', 'secret@secret.js:1:2', ': ', 'Error', ' ');
  check(fc.tuple(message, message), ([outer, inner]) => {
    expect(traceOf(new Error(outer, { cause: new RangeError(inner) }))).not.toContain('secret');
    expect(traceOf(new Error('x', { cause: inner }))).not.toContain('secret');
  });
});

test('an internal error is reported once, and an expected one never', () => {
  const listener = vi.fn();
  onInternalError(listener);
  onTestFinished(() => onInternalError(undefined));
  const error = new TypeError('x');
  expect([error, error, new FathomError('io', 'No disk.')].map(messageFor)).toEqual([
    'Internal error: x',
    'Internal error: x',
    'No disk.',
  ]);
  expect(listener).toHaveBeenCalledTimes(1);
});
