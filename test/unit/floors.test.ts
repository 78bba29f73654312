import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ROOT, Scratch } from '../support/files';

// `npm test` runs the check on the source. This shows that it can fail, on a small tree with one fault of each kind.

const FAULTS: Record<string, [rule: string, code: string]> = {
  'renderer/view/up/static.ts': ['goes-up-a-floor', "import '../../features/b/first';"],
  'renderer/view/up/types.ts': ['goes-up-a-floor', "import type { T } from '../../features/b/first';"],
  'renderer/view/up/late.ts': ['goes-up-a-floor', "void import('../../features/b/first');"],
  'electron/engine/scan/up.ts': ['goes-up-a-floor', "import '#engine/search/fine';"],
  'electron/engine/rows/sideways.ts': ['goes-up-a-floor', "import '../export/fine';"],
  'electron/engine/stray.ts': ['has-no-floor', "import 'node:fs';"],
  'renderer/base/one.ts': ['circle-of-files', "import type { T } from './other';"],
  'renderer/features/a/one.ts': ['circle-of-folders', "import type { T } from '../b/first';"],
  'shared/above.ts': ['goes-into-a-subfolder', "import './log/fine';"],
  'renderer/features/c/deep.ts': ['lies-too-deep', "import '../b/parts/part';"],
  'renderer/base/detour.ts': ['leaves-its-runtime', "import '../../elsewhere/bridge';"],
  'renderer/base/engine.ts': ['leaves-its-runtime', "import '#engine/search/fine';"],
  'shared/node.ts': ['needs-node', "import 'node:fs';"],
  'electron/cli/window.ts': ['needs-electron', "import 'electron';"],
  'renderer/features/c/loads.ts': ['adds-a-feature', "import '../b/feature';"],
  'renderer/shell/app/names.ts': ['names-a-feature', "import '../../features/b/first';"],
  'renderer/base/lost.ts': ['not-found', "import './nowhere';"],
};
const OTHERS = {
  'package.json': '{ "imports": { "#engine/*": "./electron/engine/*.ts" } }',
  'node_modules/electron/index.js': '',
  'electron/main/fine.ts': "import 'electron'; import '#engine/search/fine';",
  'electron/engine/search/fine.ts': '',
  'electron/engine/export/fine.ts': "import '../search/fine';",
  'renderer/base/other.ts': "import './one'; export type T = 1;",
  'renderer/features/a/fine.ts': '',
  'renderer/features/b/first.ts': 'export type T = 1;',
  'renderer/features/b/back.ts': "import '../a/fine';",
  'renderer/features/b/feature.ts': '',
  'renderer/features/b/parts/part.ts': '',
  'elsewhere/bridge.ts': '',
  'renderer/shell/features.ts': "import '../features/b/feature';",
  'shared/log/fine.ts': '',
};

let found: { from: string; rule: { name: string } }[];

beforeAll(() => {
  const scratch = new Scratch();
  const faults = Object.entries(FAULTS).map(([path, [, code]]) => [path, code]);
  for (const [path, code] of [...faults, ...Object.entries(OTHERS)]) {
    mkdirSync(dirname(scratch.path(path)), { recursive: true });
    scratch.file(path, code);
  }
  const cruiser = join(ROOT, 'node_modules/dependency-cruiser/bin/dependency-cruise.mjs');
  const args = ['electron', 'renderer', 'shared', '--config', join(ROOT, '.dependency-cruiser.mjs'), '-T', 'json'];
  const { stdout } = spawnSync(process.execPath, [cruiser, ...args], { cwd: scratch.folder, encoding: 'utf8' });
  scratch.remove();
  found = JSON.parse(stdout).summary.violations;
}, 60_000);

test.each(Object.entries(FAULTS))('the check of floors refuses %s', (path, [name]) => {
  const from = name === 'circle-of-folders' ? dirname(path) : path;
  expect(found).toContainEqual(expect.objectContaining({ from, rule: { name, severity: 'error' } }));
});

test('it lets imports go down', () => {
  expect(found.filter(({ from }) => /(fine|features)\.ts$/.test(from))).toEqual([]);
});
