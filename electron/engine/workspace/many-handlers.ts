import { FathomError } from '#shared/errors';
import type { ManyFiles } from '../many/many-files';
import type { ManySource } from '../many/spec';
import { fileAt, infoOf, isMany } from './address';
import type { Handlers } from './connection';
import { FolderListing } from './folder-listing';
import type { Host } from './host';
import type { Tab } from './tab';
import type { Workspace } from './workspace';

type ManyMethod =
  | 'combine'
  | 'showRotated'
  | 'followNewest'
  | 'sources'
  | 'editSource'
  | 'addSources'
  | 'origin'
  | 'showInFile'
  | 'carry';

/** A pipe is read once, and a list is no log. */
function sourcesOf(tab: Tab): ManySource[] {
  const { subject } = tab;
  const sources = !tab.isReady ? [] : isMany(subject) ? subject.sources : [subject];
  return sources.flatMap((source) => ('path' in source ? { ...source } : []));
}

/** The calls on many files as one. None takes a path: each leads on from what a tab has already. */
export function createManyHandlers(
  workspace: Workspace,
  desktop: () => NonNullable<Host['desktop']>,
): Pick<Handlers, ManyMethod> {
  const manyOf = (tab: number): ManyFiles => {
    const { many, info } = workspace.tab(tab);
    if (!many) throw new FathomError('invalid', `${info.name} is one file.`);
    return many;
  };

  return {
    combine({ kind, from }) {
      const tab = from && workspace.tab(from.tab);
      const sources = tab ? from.names.map((name) => tab.listing.pick(name)) : workspace.tabs.flatMap(sourcesOf);
      if (sources.length === 0) throw new FathomError('invalid', 'No file is open. A pipe cannot be read twice.');
      const { noCache, choice, logChoice } = tab?.options ?? {};
      const shown = sources.map((source) => ({ ...source, hidden: false }));
      workspace.openSubject({ kind, sources: shown }, { noCache, choice, logChoice, search: kind === 'joined' });
    },
    async showRotated({ tab: id }) {
      const tab = workspace.tab(id);
      const [source] = sourcesOf(tab);
      // The command line of a server has not named the siblings.
      desktop();
      if (!source || isMany(tab.subject)) throw new FathomError('invalid', `${tab.info.name} has no rotated parts.`);
      const options = { noCache: tab.options.noCache, start: await tab.whereabouts() };
      await workspace.replaceTab(tab, { kind: 'set', sources: [{ ...source, rotated: true }] }, options);
    },
    followNewest({ tab: id }) {
      const { listing, options } = workspace.tab(id);
      if (!(listing instanceof FolderListing)) throw new FathomError('invalid', 'That is no folder.');
      const sources = [{ ...fileAt(listing.folder), newest: true }];
      workspace.openSubject({ kind: 'set', sources }, { ...options, follow: true });
    },
    sources: ({ tab }) => manyOf(tab).describe(),
    async editSource({ tab, source, hidden, offsetMs }) {
      await manyOf(tab).editSource(source, { hidden, offsetMs });
      workspace.tab(tab).noteSources();
    },
    async addSources({ tab, from }) {
      const many = manyOf(tab);
      if (many.kind === 'set') throw new FathomError('invalid', 'Only a merge takes further files.');
      const pick = async (): Promise<ManySource[]> =>
        (await desktop().pickFiles(undefined)).map((path) => fileAt(path));
      await many.addSources(from === undefined ? await pick() : sourcesOf(workspace.tab(from)));
      workspace.tab(tab).noteSources();
    },
    async origin({ tab, offset }) {
      const { text, placed } = manyOf(tab);
      const place = await text.placeAt(offset);
      if (!place) return undefined;
      const { file, text: own, origin } = placed[place.part]!;
      const { path, members } = infoOf(tab, file.target);
      const line = await own.lines.knownNumberAt(place.offset);
      return { name: origin.name, path: file.isNameless ? undefined : path, members, line };
    },
    async showInFile({ tab, offset }, { signal }) {
      const { text, placed } = manyOf(tab);
      const place = await text.placeAt(offset);
      if (!place) return;
      const { file, text: own, origin } = placed[place.part]!;
      const { target, isNameless } = file;
      if (isNameless || !('path' in target))
        throw new FathomError('not-found', `${origin.name} has no name to open it by.`);
      // A converted copy has the file's lines, and not its offsets.
      const at =
        own === file.file.text && own.source.stamp
          ? `@${place.offset}`
          : String(await own.lines.numberAt(place.offset, signal));
      await workspace.openPath(target.path, { members: target.members, within: target.within, at });
    },
    async carry({ tab, generation, offsets }) {
      const { many } = workspace.tab(tab);
      return Promise.all(offsets.map(async (offset) => (await many?.carry(generation, offset)) ?? null));
    },
  };
}
