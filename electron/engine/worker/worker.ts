import { parentPort, workerData } from 'node:worker_threads';
import { cancelled, toFailure } from '#shared/errors';
import { lowerThreadPriority } from '../base/priority';
import { SIGNAL, type Findings, type TaskReply } from '../scan/task';
import { ioError } from '../source/io-error';
import type { ReadSync } from '../source/source-reader';
import { KeptReader } from './kept-reader';
import { runTask, type KnownTask } from './run-task';

/** An idle worker gives up its reader soon: on Windows an open handle keeps others from replacing the file. */
const KEEP_READER_MS = 200;

const { signals, background } = workerData as { signals: Int32Array; background: boolean };

if (background) lowerThreadPriority();

/** Tells the pool that this thread is waiting for a disk, and not stuck in a pattern. */
function atDisk<T>(call: () => T): T {
  Atomics.add(signals, SIGNAL.beat, 1);
  try {
    return call();
  } catch (error) {
    throw ioError('read the file', error);
  } finally {
    Atomics.add(signals, SIGNAL.beat, 1);
  }
}

function withHeartbeat(read: ReadSync): ReadSync {
  return (buffer, index, length, byteOffset) => {
    if (Atomics.load(signals, SIGNAL.cancel)) throw cancelled();
    return atDisk(() => {
      Atomics.wait(signals, SIGNAL.rest, 1);
      return read(buffer, index, length, byteOffset);
    });
  };
}

const reader = new KeptReader();
const whenIdle = setTimeout(() => atDisk(() => reader.close()), KEEP_READER_MS);

parentPort!.on('message', (task: KnownTask) => {
  let reply: TaskReply;
  try {
    reply = { result: runTask(task, withHeartbeat(reader.readsOf(task.file.source))) };
  } catch (error) {
    reply = { failure: toFailure(error) };
  }
  parentPort!.postMessage(reply, 'result' in reply ? (reply.result as Findings | undefined)?.moved : undefined);
  whenIdle.refresh();
});
Atomics.store(signals, SIGNAL.started, 1);
