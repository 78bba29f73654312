import {
  isOfFile,
  openReader,
  sourceKey,
  type ReadSync,
  type SourceDescription,
  type SourceReader,
} from '../source/source-reader';

/** Keeps a worker's reader from one task to the next, since on a share or under a virus scanner opening is slow. */
export class KeptReader {
  private open?: { key: string; reader: SourceReader };

  /** The source is opened at the first read, and again after a read has failed. */
  readsOf(source: SourceDescription): ReadSync {
    // A ring or a pack moves on from one task to the next.
    if (!isOfFile(source)) return openReader(source).read;
    const key = sourceKey(source);
    return (buffer, index, length, byteOffset) => {
      if (this.open?.key !== key) this.close();
      this.open ??= { key, reader: openReader(source) };
      try {
        return this.open.reader.read(buffer, index, length, byteOffset);
      } catch (error) {
        this.close();
        throw error;
      }
    };
  }

  close(): void {
    this.open?.reader.close();
    this.open = undefined;
  }
}
