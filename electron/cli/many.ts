import type { Engine } from '#engine/file/engine';
import { matchesOf, noMatch } from '#engine/many/folder';
import { ManyFiles } from '#engine/many/many-files';
import type { ManyOptions } from '#engine/many/part-opener';
import type { ManySpec } from '#engine/many/spec';
import type { Target } from '#engine/open/open-source';
import { offsetsOf, type FileFlags } from './options';
import { isTerminal, sayOnce } from './terminal';

/** What `--merge`, `--rotated` and `--newest` make of the FILEs. */
export async function combine(targets: Target[], flags: FileFlags): Promise<Target | ManySpec> {
  const { merge, rotated, newest, follow } = flags;
  const [first] = targets;
  if (!merge && !rotated && !follow && first && 'path' in first) {
    const { path } = (await matchesOf(first.path)).files.at(-1) ?? {};
    if (path === undefined) throw noMatch(first.name);
    return { ...first, name: path, path };
  }
  const offsets = offsetsOf(
    targets.map((target) => ('path' in target ? target.path : '-')),
    flags,
  );
  return {
    kind: merge ? 'merge' : 'set',
    sources: targets.map((target, i) => ({ ...target, rotated, newest, offsetMs: offsets[i] })),
  };
}

export async function openMany(engine: Engine, spec: ManySpec, options: ManyOptions): Promise<ManyFiles> {
  const many = await ManyFiles.open(engine, spec, options);
  for (const { name, guess, offsetMs } of many.describe()) {
    // Whoever reads a merge from a pipe cannot see either that its order rests on a guess.
    if (guess && (offsetMs === 0 || isTerminal(2))) sayOnce(`${name}: ${guess}; --clock can move its times.`);
  }
  return many;
}
