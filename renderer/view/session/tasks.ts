import type { Session, Task } from './session';

/** Runs work as the task in a slot, cancelling the one that was there. */
export async function runTask<T>(
  session: Session,
  slot: string,
  description: Omit<Task, 'cancel'>,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const task: Task = { ...description, cancel: () => controller.abort() };
  const put = (next: Task | undefined): void => session.set({ tasks: { ...session.get().tasks, [slot]: next } });
  session.get().tasks[slot]?.cancel();
  session.signal.addEventListener('abort', task.cancel, { signal: controller.signal });
  put(task);
  try {
    return await work(controller.signal);
  } finally {
    controller.abort();
    if (session.get().tasks[slot] === task) put(undefined);
  }
}
