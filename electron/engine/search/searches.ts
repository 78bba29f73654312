import { type FathomError } from '#shared/errors';
import type { Range } from '#shared/range';
import { type TextFile } from '../lines/text-file';
import { WovenText } from '../weave/woven-text';
import { FileSearch } from './file-search';
import type { Search } from './search';
import type { Selector } from './selector';
import { WovenSearch } from './woven-search';

/** Searches that nobody is using are kept for a while, so that going back to one costs nothing. */
const KEPT_SEARCHES = 6;

const ofTexts = new WeakMap<TextFile, Searches>();

/** The searches of one text. All who ask for the same query share its counts. */
export class Searches {
  /** The one that was asked for longest ago comes first. */
  private readonly kept = new Map<string, Search>();
  /** How many searches of woven texts have each as a part. Those stay kept, so that they learn of growth. */
  private readonly pins = new Map<Search, number>();

  constructor(private readonly text: TextFile) {
    ofTexts.set(text, this);
  }

  static of(text: TextFile): Searches {
    return ofTexts.get(text) ?? new Searches(text);
  }

  for(query: Selector): Search {
    const key = JSON.stringify([query.all, query.any, query.none, query.entry, query.rawEscapes, query.floor]);
    const known = this.kept.get(key);
    if (known?.tally.failure) this.drop(key);
    const search = this.kept.get(key) ?? this.create(query);
    this.kept.delete(key);
    for (const [oldKey, old] of this.kept)
      if (this.kept.size >= KEPT_SEARCHES && !old.tally.inUse && !this.pins.has(old)) this.drop(oldKey);
    this.kept.set(key, search);
    return search;
  }

  invalidate(range: Range): void {
    for (const search of this.kept.values()) search.invalidate(range);
  }

  /** Whoever is waiting for a scan gets `reason`. */
  close(reason: FathomError): void {
    for (const [key, { tally, parts }] of this.kept) {
      tally.close(reason);
      if (parts.length > 0) this.drop(key);
    }
  }

  private create(query: Selector): Search {
    const { text } = this;
    if (!(text instanceof WovenText)) return new FileSearch(text, query);
    const parts = text.parts.map(({ log }, part) => Searches.of(log.text).for(query.parts![part]!));
    for (const part of parts) Searches.of(part.text).pin(part, 1);
    return new WovenSearch(text, query, parts);
  }

  private drop(key: string): void {
    for (const part of this.kept.get(key)!.parts) Searches.of(part.text).pin(part, -1);
    this.kept.delete(key);
  }

  private pin(search: Search, change: 1 | -1): void {
    const pins = (this.pins.get(search) ?? 0) + change;
    if (pins > 0) this.pins.set(search, pins);
    else this.pins.delete(search);
  }
}
