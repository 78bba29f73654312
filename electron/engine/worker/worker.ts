import { readSync } from 'node:fs';
import { setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { cancelled, toFailure } from '#shared/errors';
import type { ReadSync } from '../scan/block-reader';
import { SIGNAL, type TaskReply } from '../scan/task';
import { ioError } from '../source/io-error';
import { runTask, type KnownTask } from './run-task';

const { signals, background } = workerData as { signals: Int32Array; background: boolean };

// Linux keeps a priority for each thread, so the window can go first. Elsewhere this would slow the whole process.
if (background && process.platform === 'linux') {
  try {
    setPriority(19);
  } catch {
    // The process already runs at a lower priority than that.
  }
}

const readWithHeartbeat: ReadSync = (fd, buffer, index, length, byteOffset) => {
  if (Atomics.load(signals, SIGNAL.cancel)) throw cancelled();
  Atomics.add(signals, SIGNAL.beat, 1);
  try {
    Atomics.wait(signals, SIGNAL.rest, 1);
    return readSync(fd, buffer, index, length, byteOffset);
  } catch (error) {
    throw ioError('read the file', error);
  } finally {
    Atomics.add(signals, SIGNAL.beat, 1);
  }
};

parentPort!.on('message', (task: KnownTask) => {
  let reply: TaskReply;
  try {
    reply = { result: runTask(task, readWithHeartbeat) };
  } catch (error) {
    reply = { failure: toFailure(error) };
  }
  parentPort!.postMessage(reply);
});
