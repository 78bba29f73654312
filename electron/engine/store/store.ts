import { readFile, rename } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import type * as z from 'zod/mini';
import { messageFor } from '#shared/errors';
import { PRIVATE_FOLDER, makeFolder } from '../base/make-folder';
import { Notifier } from '../base/notifier';
import { ioError, systemCode } from '../source/io-error';

/** Changes come in bursts, as when scrolling, so they are written together after this long, and after a launch's first text. */
export const SAVE_DELAY_MS = 800;
const RETRY_DELAY_MS = 5000;
/** A lock that has not been refreshed for this long was left by a killed process. */
const STALE_LOCK_MS = 2000;

export interface DocumentFormat<T> {
  version: number;
  schema: z.ZodMiniType<T>;
  empty: T;
  /** `migrations[n]` turns the data of version n into that of version n + 1. */
  migrations?: Record<number, (data: unknown) => unknown>;
}

type Change<T> = (value: T) => T;

/**
 * One versioned JSON file. A change is a function: it is applied at once in memory, and again at saving time to what
 * is on disk then, under a lock. So two processes keep each other's changes.
 */
export class Store<T> {
  readonly changed = new Notifier();
  value: T;
  private unsaved = new Map<string | symbol, Change<T>>();
  private timer?: NodeJS.Timeout;
  private saving: Promise<string | undefined> = Promise.resolve(undefined);
  private lastWarning?: string;

  constructor(
    private readonly path: string,
    private readonly format: DocumentFormat<T>,
    private readonly onWarning: (message: string) => void,
  ) {
    this.value = format.empty;
  }

  async load(): Promise<void> {
    try {
      const found = await this.read();
      if (found === 'damaged') await this.save(true);
      else if (found !== 'newer') this.show(found.value);
    } catch (error) {
      this.warn(messageFor(ioError(`read ${this.path}`, error)));
    }
  }

  /** @param key A later change with the same key makes this one needless. */
  update(change: Change<T>, key: string | symbol = Symbol()): void {
    this.unsaved.delete(key);
    this.unsaved.set(key, change);
    this.value = change(this.value);
    this.changed.notify();
    this.saveAfter(SAVE_DELAY_MS);
  }

  /** Never rejects: a failure is a warning, whose cause it returns, and the changes wait for the next try. */
  save(always = false): Promise<string | undefined> {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.saving = this.saving.then(async () => {
      try {
        if (always || this.unsaved.size > 0) await this.write();
        return undefined;
      } catch (error) {
        const message = messageFor(ioError(`save ${this.path}`, error));
        this.warn(`${message} Changes are kept until Fathom closes.`);
        this.saveAfter(RETRY_DELAY_MS);
        return message;
      }
    });
    return this.saving;
  }

  private saveAfter(ms: number): void {
    this.timer ??= setTimeout(() => void this.save(), ms).unref();
  }

  private async write(): Promise<void> {
    const [{ lock }, { default: writeFileAtomic }] = await Promise.all([
      import('proper-lockfile'),
      import('write-file-atomic'),
    ]);
    await makeFolder(dirname(this.path), PRIVATE_FOLDER);
    const unlock = await this.acquire(() =>
      lock(this.path, { realpath: false, stale: STALE_LOCK_MS, onCompromised: () => undefined }),
    );
    try {
      const found = await this.read();
      if (found === 'newer') return;
      if (found === 'damaged') {
        const aside = `${this.path}.damaged-${Date.now()}`;
        await rename(this.path, aside);
        this.warn(`${basename(this.path)} was damaged; it has been kept as ${aside}.`);
      }
      const changes = [...this.unsaved];
      const value = changes.reduce((data, [, change]) => change(data), found === 'damaged' ? this.value : found.value);
      await writeFileAtomic(this.path, JSON.stringify({ version: this.format.version, data: value }), { mode: 0o600 });
      for (const [key, change] of changes) if (this.unsaved.get(key) === change) this.unsaved.delete(key);
      this.show(value);
    } finally {
      await unlock().catch(() => undefined);
    }
  }

  /** Waits for another process's lock, but not for an error that will not pass, such as a read-only folder. */
  private async acquire<Lock>(attempt: () => Promise<Lock>): Promise<Lock> {
    for (const deadline = Date.now() + 3 * STALE_LOCK_MS; ;) {
      try {
        return await attempt();
      } catch (error) {
        if (systemCode(error) !== 'ELOCKED' || Date.now() > deadline) throw error;
        await new Promise((resolve) => setTimeout(resolve, 10 + Math.random() * 20));
      }
    }
  }

  private show(saved: T): void {
    this.value = [...this.unsaved.values()].reduce((data, change) => change(data), saved);
    this.changed.notify();
  }

  private async read(): Promise<{ value: T } | 'damaged' | 'newer'> {
    const { format } = this;
    const text = await readFile(this.path, 'utf8').catch((error: unknown) => {
      if (systemCode(error) !== 'ENOENT' && systemCode(error) !== 'ENOTDIR') throw error;
    });
    if (text === undefined) return { value: format.empty };
    try {
      const stored = JSON.parse(text) as { version: unknown; data: unknown };
      if (typeof stored.version !== 'number') return 'damaged';
      if (stored.version > format.version) {
        this.warn(
          `${basename(this.path)} is from a newer Fathom; it is left as it is, and changes here are not saved.`,
        );
        return 'newer';
      }
      let { data } = stored;
      for (let version = stored.version; version < format.version; version++) data = format.migrations![version]!(data);
      return { value: format.schema.parse(data) };
    } catch {
      return 'damaged';
    }
  }

  private warn(message: string): void {
    if (message !== this.lastWarning) this.onWarning((this.lastWarning = message));
  }
}
