import { app, session } from 'electron';

/** The page stays where it is, though it may reload itself. It opens nothing and gets no permission. */
export function lockDown(): void {
  app.on('web-contents-created', (_event, contents) => {
    contents.on('will-navigate', (event) => event.url === contents.getURL() || event.preventDefault());
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  });
  session.defaultSession.setPermissionRequestHandler((_contents, _permission, decide) => decide(false));
  session.defaultSession.setPermissionCheckHandler(() => false);
  // On Linux the spell checker would fetch a dictionary, the only request that the app could make.
  session.defaultSession.setSpellCheckerEnabled(false);
}
