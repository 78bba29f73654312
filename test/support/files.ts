import { closeSync, ftruncateSync, mkdtempSync, openSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const ROOT = join(__dirname, '../..');
export const BIN = join(ROOT, 'dist/fathom.cjs');

/** A temporary folder for one test. */
export class Scratch {
  readonly folder = mkdtempSync(join(tmpdir(), 'fathom-test-'));
  readonly home = join(this.folder, 'home');

  path(name: string) {
    return join(this.folder, name);
  }

  file(name: string, content: string | Buffer) {
    writeFileSync(this.path(name), content);
    return this.path(name);
  }

  /** A file of `size` bytes that takes almost no disk: zeros but for the given texts. */
  sparse(name: string, size: number, texts: [offset: number, text: string][]) {
    const fd = openSync(this.path(name), 'w');
    ftruncateSync(fd, size);
    for (const [offset, text] of texts) writeSync(fd, text, offset);
    closeSync(fd);
    return this.path(name);
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

export function overwrite(path: string, offset: number, text: string) {
  const fd = openSync(path, 'r+');
  writeSync(fd, text, offset);
  closeSync(fd);
}

/** `line 1` to `line N`, or whatever `make` gives for each number, each with an LF. */
export function numbered(count: number, make = (n: number) => `line ${n}`, first = 1) {
  return Array.from({ length: count }, (_, i) => `${make(first + i)}\n`).join('');
}
