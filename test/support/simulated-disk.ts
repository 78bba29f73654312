import { basename, dirname } from 'node:path';
import { seededRandom } from './random';

const failure = (code: string) => Object.assign(new Error(code), { code });

export interface DiskTraits {
  /** The share of changes that watchers hear of. */
  events: number;
  /** `stat` names another device than `fstat`. */
  twoDevices?: boolean;
  /** As on NFS: `stat` and `fstat` give what was true when the file was last opened. */
  cachesAttributes?: boolean;
}

export class Inode {
  bytes = Buffer.alloc(0);
  modified = 0;
  links = 1;
  /** Handles that were opened before this last went up fail with ESTALE. */
  epoch = 0;
  cached = { size: 0, modified: 0, links: 1 };

  constructor(readonly number: number) {}
}

/** Files in memory behind the calls of `node:fs` that following makes. Each call takes a seeded time on the fake clock. */
export class SimulatedDisk {
  readonly handles = new Map<number, { inode: Inode; epoch: number }>();
  readonly watchers = new Set<{ target: Inode | string; listener: (event: string, name: string) => void }>();
  private readonly names = new Map<string, Inode>();
  private readonly cachedNames = new Map<string, Inode | undefined>();
  private readonly random;
  private serial = 100;

  constructor(
    seed: number,
    private readonly traits: DiskTraits,
  ) {
    this.random = seededRandom(seed);
  }

  create(path: string) {
    const inode = new Inode(this.serial++);
    this.names.set(path, inode);
    this.announce(inode, path);
    return inode;
  }

  write(inode: Inode, bytes: Buffer) {
    Object.assign(inode, { bytes, modified: this.serial++ });
    this.announce(inode, [...this.names].find(([, named]) => named === inode)?.[0]);
  }

  /** Renames the file away, or deletes it. */
  unname(path: string, deleted: boolean) {
    const inode = this.names.get(path)!;
    this.names.delete(path);
    if (deleted) inode.links = 0;
    this.announce(inode, path);
  }

  readSync = (fd: number, buffer: Buffer, index: number, length: number, offset: number) => {
    const { bytes } = this.inodeOf(fd);
    return bytes.copy(buffer, index, Math.min(offset, bytes.length), offset + length);
  };

  watch = (path: string, listener) => {
    const watcher = { target: this.names.get(path) ?? path, listener };
    const handle = { on: () => handle, close: () => this.watchers.delete(watcher) };
    this.watchers.add(watcher);
    return handle;
  };

  realpath = (path: string) => this.call(() => path);

  stat = (path: string) =>
    this.call(() => {
      const inode = (this.traits.cachesAttributes && this.cachedNames.get(path)) || this.names.get(path);
      if (!inode) throw failure('ENOENT');
      return this.statsOf(inode, this.traits.twoDevices ? 2n : 1n);
    });

  open = (path: string) =>
    this.call(() => {
      const inode = this.names.get(path);
      this.cachedNames.set(path, inode);
      if (!inode) throw failure('ENOENT');
      const fd = this.serial++;
      this.handles.set(fd, { inode, epoch: inode.epoch });
      inode.cached = { size: inode.bytes.length, modified: inode.modified, links: inode.links };
      return {
        fd,
        stat: () => this.call(() => this.statsOf(this.inodeOf(fd), 1n)),
        read: (buffer, index, length, offset) =>
          this.call(() => ({ bytesRead: this.readSync(fd, buffer, index, length, offset) })),
        close: () => this.call(() => this.handles.delete(fd)),
      };
    });

  /** The call takes effect at some moment between its start and its answer. */
  async call<T>(work: () => T) {
    const pause = () => new Promise((done) => setTimeout(done, this.random.between(0, 3)));
    const early = this.random() < 0.5;
    if (!early) await pause();
    const result = work();
    if (early) await pause();
    return result;
  }

  private inodeOf(fd: number) {
    const handle = this.handles.get(fd);
    if (!handle) throw failure('EBADF');
    if (handle.epoch !== handle.inode.epoch) throw failure('ESTALE');
    return handle.inode;
  }

  private statsOf(inode: Inode, dev: bigint) {
    const { size, modified, links } = this.traits.cachesAttributes
      ? inode.cached
      : { ...inode, size: inode.bytes.length };
    const no = () => false;
    return {
      ...{ dev, ino: BigInt(inode.number), size: BigInt(size), mtimeNs: BigInt(modified), nlink: BigInt(links) },
      ...{ blocks: 8, isFile: () => true, isDirectory: no, isFIFO: no, isBlockDevice: no },
    };
  }

  private announce(inode: Inode, path: string | undefined) {
    for (const { target, listener } of this.watchers) {
      const hears = target === inode || (path !== undefined && target === dirname(path));
      if (hears && this.random() < this.traits.events) setTimeout(() => listener('change', basename(path ?? '')), 1);
    }
  }
}
