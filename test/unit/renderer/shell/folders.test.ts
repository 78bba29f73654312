import { expect, test } from 'vitest';
import { tellingFolders } from '../../../../renderer/shell/tabs/folders';

test.each([
  [
    ['/a/app.log', '/b/other.log'],
    [undefined, undefined],
  ],
  [
    ['/srv/a/app.log', '/srv/b/app.log', '/app.log'],
    ['a', 'b', '/'],
  ],
  [
    ['/web-1/var/log/app.log', '/web-2/var/log/app.log'],
    ['web-1', 'web-2'],
  ],
  [
    ['/x/a/app.log', '/y/a/app.log', '/y/b/app.log'],
    ['x/a', 'y/a', 'b'],
  ],
  [
    ['/a/app.log', '/x/a/app.log'],
    ['/', 'x'],
  ],
  [
    ['C:\\logs\\app.log', 'D:\\logs\\app.log'],
    ['C:', 'D:'],
  ],
])('%j are told apart by %j', (paths, folders) => {
  const tabs = paths.map((path, id) => ({ id, path, name: path.split(/[\\/]/).at(-1)! }));
  expect(tabs.map((tab) => tellingFolders(tab, tabs))).toEqual(folders);
});
