import { layersOf } from '#shared/log/format';
import { rankOf } from '#shared/log/level';
import type { Entry } from '../formats/entry';
import { messageOf, shapeOf } from '../formats/shape';
import type { EntryLines, EntryWalker } from './entry-walker';
import { Skeletons, onlyPlaceOf, ownCopy } from './skeletons';

export interface Shaped {
  shape: string;
  /** As `rankIn` gives it; nothing where the level lies in digits, and so has to be read each time. */
  rank?: number;
}

/** Loggers that write fields have few messages, in many skeletons. */
const KEPT_MESSAGES = { count: 1024, chars: 256 };

/** Of its level; -1 if it has none. */
export const rankIn = ({ mark }: Entry): number => (mark ? rankOf(mark.level) : -1);

function hasSteadyLevel({ mark, text, reader }: Entry): boolean {
  if (layersOf(reader.format).some(({ levels }) => levels.scale)) return false;
  return !mark || (!/\d/.test(mark.word) && onlyPlaceOf(mark.word, text) !== undefined);
}

/** The shapes of one log's entries, in a worker. Most are known by their skeletons, without being read. */
export class EntryShapes {
  private readonly skeletons = new Skeletons<Shaped>();
  private readonly messages = new Map<string, string>();

  of(walker: EntryWalker, lines: EntryLines, read: (lines: EntryLines) => Entry): Shaped {
    const known = this.skeletons.find(walker, lines);
    if (known) return known;
    const entry = read(lines);
    const message = messageOf(entry);
    const shape = this.messages.get(message) ?? this.learnMessage(message);
    this.skeletons.learn(walker, lines, () =>
      onlyPlaceOf(message, entry.text) === undefined
        ? undefined
        : { shape: ownCopy(shape), rank: hasSteadyLevel(entry) ? rankIn(entry) : undefined },
    );
    return { shape };
  }

  private learnMessage(message: string): string {
    const shape = shapeOf(message);
    if (this.messages.size < KEPT_MESSAGES.count && message.length <= KEPT_MESSAGES.chars && !/\d/.test(message))
      this.messages.set(ownCopy(message), ownCopy(shape));
    return shape;
  }
}
