import type { TabStatus } from '#shared/api/results';
import { cancelled } from '#shared/errors';
import type { LogChoice } from '#shared/log/format';
import type { FormatChoice } from '#shared/text/format';
import type { Engine } from '../file/engine';
import { OpenFile, type OpenOptions } from '../file/open-file';
import type { Viewed } from '../file/viewed';
import { isFolder } from '../open/is-folder';
import { ManyFiles } from '../many/many-files';
import type { ManyOptions } from '../many/part-opener';
import type { Target } from '../open/open-source';
import type { Documents, RememberedFile } from '../store/documents';
import { addressOf, isMany, type Subject } from './address';
import { FolderListing } from './folder-listing';
import { ArchiveListing, type Listing } from './listing';
import { Place } from './place';

export type Remembered = Omit<RememberedFile, 'path'>;

/** What a tab shows before it has a text. */
export type Unready = Exclude<TabStatus, { phase: 'ready' | 'archive' }> | { phase: 'archive'; listing: Listing };

export interface Opener {
  engine: Engine;
  documents: Documents;
  /** What messages call the subject. */
  name: string;
  flags: { choice?: FormatChoice; logChoice?: LogChoice; noCache?: boolean; follow?: boolean; modifiedAt?: number };
  /** What the tab had last time. */
  stored?: Remembered;
  signal: AbortSignal;
  enter(state: Unready): void;
  onChange(): void;
  onNotice(message: string): void;
  /** Nothing is unpacked or listed before this settles. */
  whenInFront(): Promise<void>;
}

export function ifSaid<T extends object>(flags: T | undefined): T | undefined {
  return Object.values(flags ?? {}).some((value) => value !== undefined) ? flags : undefined;
}

/** A file's format is as the flags say, or else as the tab had it, or else as that file's own tab had it. */
export function optionsOf(opener: Opener): ManyOptions {
  const { documents, flags, stored, signal } = opener;
  const choicesOf = (own: Remembered | undefined): Pick<OpenOptions, 'choice' | 'logChoice'> => ({
    choice: ifSaid(flags.choice) ?? ifSaid(stored?.choice) ?? own?.choice ?? {},
    logChoice: ifSaid(flags.logChoice) ?? stored?.log ?? own?.log,
  });
  return {
    ...choicesOf(undefined),
    choicesFor: (source) => choicesOf(new Place(documents.session, addressOf(source)).stored),
    savedFormats: () => documents.formats.value,
    useCache: !flags.noCache,
    modifiedAt: flags.modifiedAt,
    signal,
    onNotice: (message) => opener.onNotice(message),
    beforeUnpacking: () => opener.whenInFront(),
  };
}

/** For a folder or an archive of several files, it lists them until the signal ends it. */
export function openSubject(subject: Subject, opener: Opener): Promise<Viewed> {
  return isMany(subject) ? ManyFiles.open(opener.engine, subject, optionsOf(opener)) : openOrList(subject, opener);
}

async function openOrList(target: Target, opener: Opener): Promise<OpenFile> {
  const { engine, name, flags, signal } = opener;
  const options = optionsOf(opener);
  const onChange = (): void => opener.onChange();
  let isListing = false;
  const list = async (listing: Listing): Promise<void> => {
    isListing = true;
    opener.enter({ phase: 'archive', listing });
    await listing.show(signal);
    isListing = false;
    opener.enter({ phase: 'opening' });
  };
  try {
    return await OpenFile.open(engine, target, {
      ...options,
      waitForMissing: flags.follow,
      onWait: (message) => opener.enter({ phase: 'waiting', message }),
      onUnpacking: (progress) =>
        isListing || opener.enter({ phase: 'waiting', message: `Unpacking as far as ${name}…`, progress }),
      atArchive: (archive) => list(new ArchiveListing(archive, target, onChange)),
    });
  } catch (error) {
    if (!('path' in target) || !(await isFolder(target.path))) throw error;
    const refuse = (): never => {
      throw cancelled();
    };
    const peeking = { ...options, onNotice: undefined, beforeUnpacking: undefined, atArchive: refuse };
    await opener.whenInFront();
    await list(
      new FolderListing(
        target.path,
        (file) => OpenFile.open(engine, file, { ...peeking, refusesBusy: true }),
        onChange,
      ),
    );
    throw error;
  }
}
