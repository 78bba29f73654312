import type { IpcMainEvent, WebContents } from 'electron';
import { CHANNELS } from '#shared/api/bridge';
import { toFailure } from '#shared/errors';
import { Connection } from '#engine/workspace/connection';
import { createHandlers } from '#engine/workspace/handlers';
import type { Workspace } from '#engine/workspace/workspace';
import { PAGE_URL } from './page-protocol';

/** Carries the API over Electron's IPC, for one window. */
export function connectPage(contents: WebContents, workspace: Workspace): void {
  const connection = new Connection(createHandlers(workspace), (message) => {
    if (!contents.isDestroyed()) contents.send(CHANNELS.api, message);
  });
  const listen = (channel: string, listener: (data: unknown) => void): void => {
    contents.ipc.on(channel, ({ senderFrame }: IpcMainEvent, data: unknown) => {
      if (senderFrame && !senderFrame.parent && senderFrame.url === PAGE_URL) listener(data);
    });
  };

  listen(CHANNELS.api, (message) => connection.receive(message));
  listen(CHANNELS.drop, (path) => {
    if (typeof path === 'string' && path)
      workspace.openPath(path).catch((error: unknown) => workspace.warn(toFailure(error).message));
  });
  const reset = (): void => connection.reset();
  contents.on('did-navigate', reset).on('render-process-gone', reset).on('destroyed', reset);
}
