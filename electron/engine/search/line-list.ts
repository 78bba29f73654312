import { firstIndex, type Range } from '#shared/range';
import { KEPT_LINES, LINES, LINE_BYTES, MAY_MATCH } from '../kernel/layout';
import { lineMemory, memory } from '../kernel/kernel';

/** The selected lines of a part of a file, in order. They lie in the kernel, so a thread has one list at a time. */
export class LineList {
  length = 0;
  /** Only the last line can be too long for 32 bits. */
  private lastEnd = 0;

  /** @param base What turns a place in the list into an offset. */
  constructor(readonly base: number) {}

  /** Of the lines that the kernel has listed by their addresses. */
  static listed(length: number, base: number): LineList {
    const list = new LineList(base);
    list.cutTo(length);
    return list;
  }

  add(start: number, end: number, mark = MAY_MATCH): void {
    const at = 3 * this.length++;
    lineMemory[at] = start - this.base;
    lineMemory[at + 1] = (this.lastEnd = end) - this.base;
    lineMemory[at + 2] = mark;
  }

  /** Puts a line in its place, unless it is there. */
  insert({ start, end }: Range): void {
    const index = this.countBefore(start);
    if (index === this.length) return this.add(start, end);
    if (this.startOf(index) === start) return;
    lineMemory.copyWithin(3 * index + 3, 3 * index, 3 * this.length++);
    lineMemory.set([start - this.base, end - this.base, MAY_MATCH], 3 * index);
  }

  cutTo(length: number): void {
    this.length = length;
    this.lastEnd = length > 0 ? this.base + lineMemory[3 * length - 2]! : 0;
  }

  /** Copies it to where the next list does not overwrite it. */
  putAside(): void {
    memory.copyWithin(KEPT_LINES, LINES, LINES + this.length * LINE_BYTES);
  }

  /** How many start before an offset. */
  countBefore(offset: number): number {
    return firstIndex(this.length, (index) => this.startOf(index) >= offset);
  }

  startOf(index: number): number {
    return this.base + lineMemory[3 * index]!;
  }

  endOf(index: number): number {
    return index >= this.length - 1 ? this.lastEnd : this.base + lineMemory[3 * index + 1]!;
  }

  markOf(index: number): number {
    return lineMemory[3 * index + 2]!;
  }

  mark(index: number, mark: number): void {
    lineMemory[3 * index + 2] = mark;
  }
}
