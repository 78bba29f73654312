import { expect, test } from 'vitest';
import { COMMANDS } from '#shared/commands';
import { commandForKey, keyName } from '../../../../renderer/base/keys';

const commandFor = (press, mac = false) =>
  commandForKey(
    keyName({ code: '', ctrlKey: false, metaKey: false, altKey: false, shiftKey: false, ...press }, mac),
    mac,
  );

test.each([
  [{ key: 'g', ctrlKey: true }, false, 'goTo'],
  [{ key: 'g', metaKey: true }, true, 'goTo'],
  [{ key: 'g', ctrlKey: true }, true, undefined],
  [{ key: 'Tab', ctrlKey: true }, true, 'nextTab'],
  [{ key: 'N', shiftKey: true }, false, 'findPrevious'],
  [{ key: '/', shiftKey: true }, false, 'findOnce'],
  [{ key: ']', ctrlKey: true, altKey: true }, false, 'nextBookmark'],
  [{ key: 'а', code: 'KeyF' }, false, 'follow'],
  [{ key: '+', ctrlKey: true, shiftKey: true }, false, 'zoomIn'],
])('%j on a Mac (%s) is %s', (press, mac, command) => {
  expect(commandFor(press, mac)).toBe(command);
});

test('no key has two commands', () => {
  const keys = Object.values(COMMANDS).flatMap((command) => command.keys ?? []);
  expect(new Set(keys.map((key) => key.replace('Ctrl', 'Mod'))).size).toBe(keys.length);
});
