// The floors of docs/architecture.md, and the check that holds them. Type imports and `import()` count like any other.
// It does not see the script of a `new Worker`, `import.meta.glob`, `declare module` or an `@import` in CSS.

/** The folders of each parent, from the top down. Those that share a floor do not import each other. */
const FLOORS = {
  electron: ['main cli', 'server', 'page startup', 'engine'],
  'electron/engine': [
    'workspace',
    'store sample',
    'many',
    'file worker',
    'reorder',
    'rows export',
    'summary',
    'search',
    'weave',
    'log',
    'lines formats',
    'scan regex',
    'text open',
    'archive pack',
    'source',
    'decode',
    'kernel base',
  ],
  renderer: ['shell', 'features', 'view', 'base'],
};

const rule = (name, comment, from, to) => ({ name, comment, severity: 'error', from, to });
const inside = (parent, floors) => `^${parent}/(${floors.join(' ').replaceAll(' ', '|')})/`;
const library = (names) => `(^|/)node_modules/(${names})/`;

function floorRules([parent, floors]) {
  const order = `The floors of ${parent}/ are: ${floors.join(' → ')}.`;
  const unlisted = { path: `^${parent}/`, pathNot: inside(parent, floors) };
  const advice = 'Put the file in a folder that FLOORS in .dependency-cruiser.mjs lists.';
  return [
    ...floors.map((floor, i) =>
      rule(
        'goes-up-a-floor',
        order,
        { path: inside(parent, [floor]) },
        { path: inside(parent, floors.slice(0, i + 1)), pathNot: `^${parent}/$1/` },
      ),
    ),
    rule('has-no-floor', advice, unlisted, {}),
    rule('has-no-floor', advice, {}, unlisted),
  ];
}

export default {
  forbidden: [
    ...Object.entries(FLOORS).flatMap(floorRules),

    rule('circle-of-files', 'Move what both need into a file below them.', {}, { circular: true }),
    { ...rule('circle-of-folders', 'Import in one direction only.', {}, { circular: true }), scope: 'folder' },
    rule(
      'goes-into-a-subfolder',
      'A folder’s own files lie below its subfolders. The rule on circles of folders does not see one between the two.',
      { path: '^(.+)/[^/]+$' },
      { path: '^$1/[^/]+/' },
    ),
    rule(
      'lies-too-deep',
      'Nor does it see a circle that enters a folder by a subfolder. Keep the folder flat, or give its parent floors.',
      {},
      { path: '^(shared|build|renderer/[^/]+|electron/(engine/[^/]+|(?!engine/)[^/]+))/[^/]+/[^/]+/' },
    ),

    rule(
      'leaves-its-runtime',
      'electron/ and renderer/ meet only in shared/, which imports neither.',
      { path: '^(electron|renderer|shared)/' },
      { pathNot: ['^($1|shared|assets)/', '^package.json$', library('[^/]+')], dependencyTypesNot: ['core'] },
    ),
    rule('needs-node', 'This runs in the page.', { path: '^(renderer|shared)/' }, { dependencyTypes: ['core'] }),
    rule(
      'needs-electron',
      'Only electron/main may, so that the command runs on plain Node.',
      { path: '^(electron|renderer|shared)/', pathNot: '^electron/main/' },
      { path: library('electron') },
    ),
    rule('needs-react', 'Only the page may.', { path: '^(electron|shared)/' }, { path: library('react[^/]*') }),
    rule(
      'needs-zod',
      'The engine checks the calls; the page stays small.',
      { path: '^renderer/' },
      { path: library('zod') },
    ),

    rule(
      'adds-a-feature',
      'Only the shell’s list loads a feature, so that the list decides which there are, and their order.',
      { pathNot: '^renderer/shell/features\\.ts$' },
      { path: '^renderer/features/[^/]+/feature\\.tsx?$' },
    ),
    rule(
      'names-a-feature',
      'The rest of the shell reaches the features through features/feature.ts.',
      { path: '^renderer/shell/', pathNot: '^renderer/shell/features\\.ts$' },
      { path: '^renderer/features/[^/]+/' },
    ),
    rule('not-found', 'An import that is not resolved is not checked.', {}, { couldNotResolve: true }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    skipAnalysisNotInRules: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};
