import { expect, test } from 'vitest';
import { detectClock } from '#shared/log/detect-clock';
import { readLevel } from '#shared/log/level';
import { TIME_FORMATS } from '#shared/log/time-formats';
import { plainClock, readStamp } from '#shared/log/timestamp';
import { check, madeOf } from '../../../support/fuzz';

test('a timestamp or a level lies within its line', () => {
  const line = madeOf(
    '2024',
    '05',
    '31',
    '99',
    '-',
    '/',
    ':',
    ' ',
    'T',
    '.',
    ',',
    'Z',
    '+02:00',
    'Feb',
    '[',
    '1714557600',
    '"time":"',
    'ERROR',
    'level=',
    '2024-02-30 ',
    '10:03:20',
  );
  check(line, (text) => {
    detectClock([text, text], 0);
    for (const found of [readLevel(text), ...TIME_FORMATS.map(({ name }) => readStamp(text, plainClock(name)))]) {
      if (!found) continue;
      expect(found.start >= 0 && found.start < found.end && found.end <= text.length).toBe(true);
      if ('time' in found) expect(new Date(found.time).getTime()).not.toBeNaN();
    }
  });
});
