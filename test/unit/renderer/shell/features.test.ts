import { setMaxListeners } from 'node:events';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMAND_IDS } from '#shared/commands';
import { ROOT } from '../../../support/files';
import { fileStatus, standInForEngine } from '../../../support/page';

standInForEngine(() => undefined);
await import('../../../../renderer/shell/features');
const { FEATURES } = await import('../../../../renderer/features/feature');
const { useWorkspace } = await import('../../../../renderer/base/workspace');
const { findAction } = await import('../../../../renderer/shell/commands/actions');
const { useOpenTabs } = await import('../../../../renderer/shell/tabs/open-tabs');
const { startSession } = await import('../../../../renderer/shell/tabs/start-session');

test('the shell lists each folder of features once', () => {
  const listed = readFileSync(join(ROOT, 'renderer/shell/features.ts'), 'utf8').match(/(?<=features\/)[\w-]+(?=\/)/g)!;
  const entries = readdirSync(join(ROOT, 'renderer/features'), { withFileTypes: true });
  expect(listed.sort()).toEqual(entries.flatMap((entry) => (entry.isDirectory() ? entry.name : [])).sort());
  expect(FEATURES).toHaveLength(listed.length);
});

test('with a file open every command has an action, and no two features claim a command or a key', () => {
  const closed = new AbortController();
  setMaxListeners(0, closed.signal);
  useOpenTabs.setState({ 1: { main: startSession({ id: 1, name: 'app.log' }, fileStatus(0), closed.signal) } });
  useWorkspace.setState({ activeTab: 1 });
  expect(COMMAND_IDS.filter((command) => !findAction(command))).toEqual([]);
  closed.abort();

  const tables = FEATURES.flatMap(({ actions, windowActions, keys }) => [actions, windowActions, keys]);
  const claimed = tables.flatMap((table) => Object.keys(table ?? {}));
  expect(claimed).toEqual([...new Set(claimed)]);
});
