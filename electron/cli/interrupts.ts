import { removeUnfinishedPacks } from '#engine/pack/pack-file';

let listening = false;

/** The signal then ends the process as it would have, unless another listener sees to that. */
export function cleanUpOnInterrupt(): void {
  if (listening) return;
  listening = true;
  for (const signal of process.platform === 'win32' ? ['SIGINT'] : ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.once(signal, () => {
      removeUnfinishedPacks();
      if (process.listenerCount(signal) > 0) return;
      // On Windows a kill would end it with 1, which means that nothing matched.
      if (process.platform === 'win32') process.exit(130);
      process.kill(process.pid, signal);
    });
  }
}
