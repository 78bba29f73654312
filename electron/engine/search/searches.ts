import { type FathomError } from '#shared/errors';
import type { Range } from '#shared/range';
import { type TextFile } from '../lines/text-file';
import { WovenText } from '../weave/woven-text';
import { Search } from './search';
import type { Selector } from './selector';
import { WovenSearch } from './woven-search';

/** Searches that nobody is using are kept for a while, so that going back to one costs nothing. */
const KEPT_SEARCHES = 6;

const ofTexts = new WeakMap<TextFile, Searches>();

/** The searches of one text. All who ask for the same query share its counts. */
export class Searches {
  /** The one that was asked for longest ago comes first. */
  private readonly kept = new Map<string, Search>();
  /** A woven text's search may still have one that is no longer kept, and wait to get to it. */
  private dropped: WeakRef<Search>[] = [];

  constructor(private readonly text: TextFile) {
    ofTexts.set(text, this);
  }

  static of(text: TextFile): Searches {
    return ofTexts.get(text) ?? new Searches(text);
  }

  for(query: Selector): Search {
    const key = JSON.stringify([query.all, query.any, query.none, query.entry, query.rawEscapes, query.floor]);
    const known = this.kept.get(key);
    const search = known && !known.tally.failure ? known : this.create(query);
    this.kept.delete(key);
    for (const [oldKey, old] of this.kept) {
      if (this.kept.size < KEPT_SEARCHES || old.tally.inUse) continue;
      this.kept.delete(oldKey);
      this.dropped = [...this.dropped.filter((one) => one.deref()), new WeakRef(old)];
    }
    this.kept.set(key, search);
    return search;
  }

  invalidate(range: Range): void {
    for (const search of this.all) search.invalidate(range);
  }

  /** Whoever is waiting for a scan gets `reason`. */
  close(reason: FathomError): void {
    for (const search of this.all) search.tally.close(reason);
  }

  private get all(): Search[] {
    return [...this.kept.values(), ...this.dropped.flatMap((one) => one.deref() ?? [])];
  }

  private create(query: Selector): Search {
    const { text } = this;
    if (!(text instanceof WovenText)) return new Search(text, query);
    const parts = text.parts.map(({ log }, part) => Searches.of(log.text).for(query.parts![part]!));
    return new WovenSearch(text, query, parts);
  }
}
