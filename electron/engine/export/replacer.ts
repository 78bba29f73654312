/** Replaces one text with another in a line that comes in pieces. */
export class Replacer {
  /** The end of the last piece, which a match may start in. */
  private held = '';

  constructor(
    private readonly old: string,
    private readonly replacement: string,
  ) {}

  push(piece: string, endsLine: boolean): string {
    const parts = (this.held + piece).split(this.old);
    const last = parts.pop()!;
    let keep = endsLine ? last.length : Math.max(0, last.length - this.old.length + 1);
    if (keep < last.length && /[\ud800-\udbff]/.test(last[keep - 1] ?? '')) keep--;
    this.held = last.slice(keep);
    return [...parts, last.slice(0, keep)].join(this.replacement);
  }
}
