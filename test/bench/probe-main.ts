import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { app, BrowserWindow, Menu, type WebContents } from 'electron';

// The Electron app that the benchmark starts: Fathom or an empty window, and a remote control that attaches no debugger.

const page = new Promise<WebContents>((done) => {
  app.once('web-contents-created', (_event, contents) => {
    // Unlike the same call on the contents, this does not wait for the page to finish loading.
    contents.once('did-navigate', () => {
      void contents.mainFrame.executeJavaScript(readFileSync(join(__dirname, 'probe-page.js'), 'utf8'));
      done(contents);
    });
  });
});

process.on('message', async ({ id, script, input }) => {
  const contents = await page;
  if (input) contents.sendInputEvent(input);
  else process.send!({ id, result: await contents.mainFrame.executeJavaScript(script) });
});

process.argv.splice(process.argv.indexOf(__filename), 1);
if (process.env.BENCH_APP) createRequire(__filename)(process.env.BENCH_APP);
else {
  app.setPath('userData', process.env.FATHOM_HOME!);
  Menu.setApplicationMenu(null);
  void app.whenReady().then(() => new BrowserWindow({ width: 1200, height: 760 }).loadURL('data:text/html,<p>Empty'));
}
