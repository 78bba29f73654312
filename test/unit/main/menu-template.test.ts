import { expect, test } from 'vitest';
import { menuTemplate } from '../../../electron/main/menu-template';

function editRoles(mac: boolean) {
  const edit = menuTemplate({ mac, recent: [], run() {}, open() {} }).find(({ label }) => label === 'Edit')!;
  return (edit.submenu as { role?: string }[]).flatMap(({ role }) => role ?? []);
}

test('macOS has every role that a text field in a dialog needs; elsewhere the page has the keys', () => {
  expect(editRoles(true)).toEqual(['undo', 'redo', 'cut', 'copy', 'paste', 'selectAll']);
  expect(editRoles(false)).toEqual([]);
});
