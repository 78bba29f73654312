import { appendFile, rename, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { PRIVATE_FOLDER, makeFolder } from '../base/make-folder';
import { describeVersions } from '../base/versions';

/** At this size the log becomes `errors.log.1`, in place of the one before. */
export const ERROR_LOG_BYTES = 128 * 1024;

/** The internal errors of this user's Fathom. It takes traces and no messages, since a message may quote a file. */
export class ErrorLog {
  /** The last write. It never rejects, and says whether the entry was written. */
  writing = Promise.resolve(true);
  private readonly entries = new Map<string, Promise<boolean>>();

  constructor(readonly path: string) {}

  /**
   * Writes an entry, unless this process has written the same one: an error in a loop must not push out the others.
   * @param part What failed, in the program's own words.
   */
  add(part: string, trace = ''): Promise<boolean> {
    const entry = `${part}\n${describeVersions()}\n${trace}\n\n`;
    if (!this.entries.has(entry)) {
      const line = `${new Date().toISOString()} ${entry}`;
      this.writing = this.writing
        .then(() => this.append(line))
        .then(
          () => true,
          () => false,
        );
      this.entries.set(entry, this.writing);
    }
    return this.entries.get(entry)!;
  }

  private async append(text: string): Promise<void> {
    const { path } = this;
    await makeFolder(dirname(path), PRIVATE_FOLDER);
    const { size } = await stat(path).catch(() => ({ size: 0 }));
    // Another process may have rotated it just now.
    if (size + text.length > ERROR_LOG_BYTES) await rename(path, `${path}.1`).catch(() => undefined);
    await appendFile(path, text, { mode: 0o600 });
  }
}
