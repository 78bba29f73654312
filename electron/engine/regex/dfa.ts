import { FathomError } from '#shared/errors';
import { END_COLUMN, FAILED, MATCHED, ROW_BYTES, TABLES_BYTES, UNKNOWN } from '../kernel/layout';
import { tableMemory } from '../kernel/kernel';
import type { Alphabet } from './alphabet';
import { packed, unpacked, type State, type States } from './states';

/** The kernel's tables, which all the automata of a thread share. When they are full, all are dropped and built again. */
const tables = { used: 0, heap: 0, generation: 0 };

function clearTables(): void {
  for (const row of [FAILED, MATCHED]) tableMemory.fill(row, row / 4, (row + ROW_BYTES) / 4);
  tables.used = MATCHED + ROW_BYTES;
  tables.heap = 0;
  tables.generation++;
}

/** The offset of so many zeros in the tables. */
export function allocate(bytes: number): number {
  const start = tables.used;
  tableMemory.fill(0, start / 4, (tables.used += bytes) / 4);
  return start;
}

/** Kept free for what an automaton has beside its rows. */
const SPARE_BYTES = 256 * 1024;
/** The most that the states of those rows may take on the heap. */
const HEAP_BYTES = 12 * 1024 * 1024;
/** Steps that are worked out between two signs of life. */
const STEPS_PER_CHECK = 256;

/**
 * A deterministic automaton that is built as far as the text needs it. A *row* is a state's place in the tables, and
 * holds only until the next call that gives one. Its first number is twice the state's index, plus 1 if it has `matched`.
 */
export class Dfa {
  /** How many steps have been worked out. One from a state of many nodes counts as several. */
  steps = 0;
  /** How often the rows have been dropped. */
  resets = 0;
  /** The columns in each row. */
  width = 0;
  private checkedAt = 0;
  private generation = -1;
  /** The states, packed. */
  private known: string[] = [];
  private rows = new Map<string, number>();
  private startRows: number[] = [];

  constructor(
    private readonly states: States,
    readonly alphabet: Alphabet,
    private readonly checkIn: () => void,
  ) {}

  /** @param behind The column of the character before the place, or 0 at the edge of the line. */
  start(behind = 0): number {
    this.prepare();
    return (this.startRows[behind] ??= this.add(this.states.start(behind)));
  }

  /** Takes a step that the row may not have yet. */
  next(row: number, column: number): number {
    const known = column < this.width ? tableMemory[(row >> 2) + column]! : UNKNOWN;
    return known !== UNKNOWN ? known : this.workOut(row, column);
  }

  private workOut(row: number, column: number): number {
    const { resets } = this;
    const state = this.states.next(this.stateAt(row), column === END_COLUMN ? 0 : column);
    this.steps += 1 + (state.nodes.length >> 7);
    if (this.steps > this.checkedAt + STEPS_PER_CHECK) {
      this.checkedAt = this.steps;
      this.checkIn();
    }
    const next = this.rowOf(column === END_COLUMN ? { ...state, nodes: [], searching: false } : state);
    if (resets === this.resets) tableMemory[row / 4 + column] = next;
    return next;
  }

  /** To be kept while the row cannot be. */
  stateAt(row: number): State {
    return unpacked(this.known[tableMemory[row / 4]! >> 1]!);
  }

  rowOf(state: State): number {
    this.prepare();
    if (state.nodes.length === 0 && !state.searching) return state.matched ? MATCHED : FAILED;
    return state.matched && this.states.goal === 'any' ? MATCHED : this.add(state);
  }

  /** Makes room for one more row, which has a column for each kind of character. */
  private prepare(): void {
    if (tables.used === 0 || tables.used > TABLES_BYTES - SPARE_BYTES - 2 * ROW_BYTES || tables.heap > HEAP_BYTES)
      clearTables();
    const { length } = this.alphabet.kinds;
    if (this.generation === tables.generation && length <= this.width) return;
    if (4 * length > ROW_BYTES) throw new FathomError('too-large', 'The pattern tells too many characters apart.');
    if (length > this.width) this.width = Math.min(ROW_BYTES / 4, length + 2 + (length >> 2));
    [this.generation, this.known, this.rows, this.startRows] = [tables.generation, [], new Map<string, number>(), []];
    this.resets++;
  }

  private add(state: State): number {
    const key = packed(state);
    let row = this.rows.get(key);
    if (row === undefined) {
      this.rows.set(key, (row = allocate(4 * this.width)));
      tableMemory[row / 4] = 2 * (this.known.push(key) - 1) + Number(state.matched);
      tables.heap += 64 + 2 * key.length;
    }
    return row;
  }
}
