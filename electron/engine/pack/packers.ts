import { availableParallelism } from 'node:os';
import { Worker, type MessagePort } from 'node:worker_threads';
import { compress, isLoaded } from '@foxglove/wasm-zstd';
import { crc32 } from '../decode/crc32';
import { addressOf, kernel } from '../kernel/kernel';
import { BREAKS, PACK_BLOCK_BYTES } from '../source/pack-blocks';

/** zstd's fastest level that still codes single bytes. Without that, a log takes 40% more room and hardly less time. */
const LEVEL = 1;
const LF = 0x0a;
/** Packing is up to three times the work of decoding. */
const HELPERS = Math.min(3, availableParallelism() - 1);
/** One to work on and two that wait, since the thread that hands them out is busy for as long as each takes. */
const JOBS_PER_HELPER = 3;

/** Whole blocks of text, in memory that goes to a helper and comes back with their packed bytes in their place. */
export interface Slab {
  memory: ArrayBuffer;
  length: number;
}

export interface PackedSlab {
  memory: ArrayBuffer;
  blocks: { textBytes: number; packedBytes: number; crc: number; breaks: number }[];
}

/** The room that a slab needs for so many blocks, which may come out a little longer than they were. */
export const slabBytes = (blocks: number): number => blocks * (PACK_BLOCK_BYTES + 2048);

function breaksIn(text: Buffer): number {
  const start = addressOf(text, 0, text.length);
  const end = start + text.length;
  const plain = kernel.countIfPlain(start, end, LF);
  if (plain >= 0) return plain | BREAKS.plain;
  return kernel.isAllZero(start, end) ? BREAKS.allNul : kernel.countUnits(start, end, 1, LF);
}

async function packSlab({ memory, length }: Slab): Promise<PackedSlab> {
  await isLoaded;
  const bytes = Buffer.from(memory);
  const made = Array.from({ length: Math.ceil(length / PACK_BLOCK_BYTES) }, (_, i) => {
    const text = bytes.subarray(i * PACK_BLOCK_BYTES, Math.min(length, (i + 1) * PACK_BLOCK_BYTES));
    return { textBytes: text.length, breaks: breaksIn(text), packed: compress(text, LEVEL) };
  });
  let filled = 0;
  const blocks = made.map(({ packed, ...block }) => {
    filled += packed.copy(bytes, filled);
    return { ...block, packedBytes: packed.length, crc: crc32(packed) };
  });
  return { memory, blocks };
}

/** A helper's side. It says when it is ready with a message that holds nothing. */
export async function helpToPack(port: MessagePort): Promise<void> {
  await isLoaded;
  port.on('message', (slab: Slab) => void packSlab(slab).then((packed) => port.postMessage(packed, [packed.memory])));
  port.postMessage(undefined);
}

interface Helper {
  worker: Worker;
  ready: boolean;
  jobs: { resolve(packed: PackedSlab): void; reject(error: unknown): void }[];
}

/** Packs slabs on further threads, and on this one while those are busy or still starting. */
export class Packers {
  private helpers?: Helper[];

  constructor(private readonly script: string) {}

  /** So many slabs on their way keep them all at work. */
  get depth(): number {
    return 2 * JOBS_PER_HELPER * (this.helpers?.length ?? 0);
  }

  startHelpers(): void {
    this.helpers ??= Array.from({ length: HELPERS }, () => {
      const worker = new Worker(this.script, {
        stdout: true,
        stderr: true,
        resourceLimits: { maxYoungGenerationSizeMb: 2 },
      });
      const helper: Helper = { worker, ready: false, jobs: [] };
      worker.on('message', (packed?: PackedSlab) =>
        packed ? helper.jobs.shift()!.resolve(packed) : (helper.ready = true),
      );
      worker.on('error', (error) => {
        helper.ready = false;
        for (const job of helper.jobs.splice(0)) job.reject(error);
      });
      return helper;
    });
  }

  pack(slab: Slab): Promise<PackedSlab> {
    const [helper] = (this.helpers ?? []).filter(({ ready }) => ready).sort((a, b) => a.jobs.length - b.jobs.length);
    if (!helper || helper.jobs.length >= JOBS_PER_HELPER) return packSlab(slab);
    helper.worker.postMessage(slab, [slab.memory]);
    return new Promise((resolve, reject) => helper.jobs.push({ resolve, reject }));
  }

  close(): void {
    for (const { worker } of this.helpers ?? []) void worker.terminate();
  }
}
