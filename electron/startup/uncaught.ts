/** Gives each error that nothing has caught to `listener`, in place of any earlier listener and of the runtime's own. */
export function onUncaught(listener: (error: unknown) => void): void {
  for (const event of ['uncaughtException', 'unhandledRejection'])
    process.removeAllListeners(event).on(event, listener);
}
