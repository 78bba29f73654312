// An Electron process in which the built app is started and quit again and again. Each start loads `main.cjs` afresh,
// with its own home folder, engine and window. Only Chromium's start is shared, which is half the time of most tests.

const { join } = require('node:path');
const { BrowserWindow, app, clipboard, protocol } = require('electron');

const MAIN = join(__dirname, '../../dist/main.cjs');

// Electron allows these only once, or only before it is ready. The scheme is that of `page-protocol.ts`.
app.setPath('userData', process.env.FATHOM_HOST_PROFILE);
protocol.registerSchemesAsPrivileged([
  { scheme: 'fathom', privileges: { standard: true, secure: true, codeCache: true } },
]);
protocol.registerSchemesAsPrivileged = app.setPath = () => undefined;
app.requestSingleInstanceLock = () => true;
app.on('window-all-closed', () => undefined);

/** Returns the function that removes the listeners that are added from now on. */
function markListeners(emitter) {
  const all = () =>
    emitter.eventNames().flatMap((event) => emitter.listeners(event).map((listener) => ({ event, listener })));
  const before = new Set(all().map(({ listener }) => listener));
  return () => all().forEach(({ event, listener }) => before.has(listener) || emitter.off(event, listener));
}

let removers = [];

globalThis.host = {
  start({ args, home, folder }) {
    removers = [app, process].map(markListeners);
    process.env.FATHOM_HOME = home;
    process.argv = [process.execPath, ...args];
    process.chdir(folder);
    delete require.cache[MAIN];
    require(MAIN);
    module.children.length = 0;
  },

  /** Takes the app through the steps of `app.quit`, up to its call of `app.exit`. */
  async quit() {
    const close = (window) => new Promise((closed) => window.once('closed', closed).close());
    await Promise.all(BrowserWindow.getAllWindows().map(close));
    const { exit } = app;
    await new Promise((exited) => {
      app.exit = exited;
      app.emit('will-quit', { preventDefault() {} });
    });
    app.exit = exit;
    for (const remove of removers) remove();
    protocol.unregisterProtocol('fathom');
    clipboard.clear();
    process.chdir(__dirname);
  },
};
