import type { IpcMainEvent, WebContents } from 'electron';
import { CHANNELS, type BridgeMessage } from '#shared/api/bridge';
import type { ServerMessage } from '#shared/api/results';
import type { Page } from '#shared/api/row';
import { Connection } from '#engine/workspace/connection';
import { createHandlers } from '#engine/workspace/handlers';
import type { Workspace } from '#engine/workspace/workspace';
import { PAGE_URL } from './page-protocol';

/**
 * IPC and then the bridge each copy an object member by member, and the entries of a page of rows have thousands. As
 * JSON they are one string. The pieces of a long line are few and large, and go faster as they are.
 */
function packed(message: ServerMessage): BridgeMessage {
  const rows = 'result' in message ? (message.result as Partial<Page> | undefined)?.rows : undefined;
  return rows?.some(({ entry, continued }) => entry && !continued)
    ? { id: message.id, json: JSON.stringify(message) }
    : message;
}

/** Carries the API over Electron's IPC, for one window. */
export function connectPage(contents: WebContents, workspace: Workspace): void {
  const connection = new Connection(createHandlers(workspace), (message) => {
    if (!contents.isDestroyed()) contents.send(CHANNELS.api, packed(message));
  });
  const listen = (channel: string, listener: (data: unknown) => void): void => {
    contents.ipc.on(channel, ({ senderFrame }: IpcMainEvent, data: unknown) => {
      if (senderFrame && !senderFrame.parent && senderFrame.url === PAGE_URL) listener(data);
    });
  };

  listen(CHANNELS.api, (message) => connection.receive(message));
  listen(CHANNELS.drop, (data) => {
    const { paths, merge } = data as { paths: string[]; merge: boolean };
    workspace.openNamed(paths.filter(Boolean), { merge }, {}).catch((error: unknown) => workspace.warnOf(error));
  });
  const reset = (): void => connection.reset();
  contents.on('did-navigate', reset).on('render-process-gone', reset).on('destroyed', reset);
}
