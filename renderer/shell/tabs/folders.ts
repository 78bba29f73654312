import type { TabInfo } from '#shared/api/results';

/** The tab's path, which for a member goes on into its archive. */
export function fullNameOf({ path, members = [] }: TabInfo): string | undefined {
  return path && [path, ...members].join('/');
}

const foldersOf = (path: string): string[] => path.split(/[\\/]/).slice(0, -1).reverse();

/** What tells a tab from the others of its name: the nearest of its folders in which it differs from each. */
export function tellingFolders(tab: TabInfo, tabs: readonly TabInfo[]): string | undefined {
  const own = foldersOf(fullNameOf(tab) ?? '');
  const depths = tabs.flatMap((namesake) => {
    const path = fullNameOf(namesake);
    if (namesake.id === tab.id || namesake.name !== tab.name || path === undefined) return [];
    const other = foldersOf(path);
    return Math.max(
      0,
      own.findIndex((folder, depth) => folder !== other[depth]),
    );
  });
  if (depths.length === 0 || own.length === 0) return undefined;
  return (
    own
      .filter((_, depth) => depths.includes(depth))
      .reverse()
      .join('/') || '/'
  );
}
