import { FathomError } from '#shared/errors';
import { ByteQueue } from '../decode/byte-queue';
import { unpacked } from '../decode/decode';
import { archiveKindOf, compressionOf, refuseUnreadFormat } from '../decode/signatures';
import { ioError } from '../source/io-error';
import type { ByteStream } from '../source/pipe-reader';
import { StreamCopy } from '../source/stream-copy';
import type { Supply } from '../source/supply';
import type { SourceOptions } from './options';

/** The text of a pipe. That is known by its first chunk, since the next may be long in coming. */
export async function openStream(
  name: string,
  source: ByteStream,
  members: readonly string[],
  options: SourceOptions,
): Promise<Supply> {
  let isPlain = false;
  const text = new ByteQueue(unpacked(name, source, undefined, () => (isPlain = true)));
  const destroy = (): void => source.destroy();
  const head = options.patient
    ? await text.peek(1).catch((error: unknown) => {
        destroy();
        throw ioError(`read ${name}`, error);
      })
    : undefined;
  const layered =
    members.length > 0 || (head !== undefined && (archiveKindOf(head) ?? compressionOf(head)) !== undefined);

  async function* chunks(): AsyncGenerator<Buffer> {
    try {
      const first = await text.peek(1);
      const kind = layered ? undefined : archiveKindOf(first);
      if (kind)
        throw new FathomError('unsupported', `${name} is a ${kind}: name its file, or pick one in it with --member.`);
      if (!layered && compressionOf(first))
        throw new FathomError('unsupported', `${name} is compressed twice: name its file, or unpack it once.`);
      refuseUnreadFormat(name, first);
      yield* text.rest();
    } finally {
      await text.close();
    }
  }
  const stream = Object.assign(chunks(), { destroy });
  const copy = await StreamCopy.start({ name, stream }, { ...options, onePass: options.onePass && !layered });
  const { ring } = copy;
  if (ring) source.lend = (byteOffset) => (isPlain ? ring.roomAt(byteOffset) : undefined);
  return layered ? new (await import('./layers')).Layers(name, copy, members, options).open() : copy;
}
