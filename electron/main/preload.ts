import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { CHANNELS, type BridgeMessage, type DesktopBridge } from '#shared/api/bridge';
import type { CommandId } from '#shared/commands';

/** Both ways read the path from the browser's own record of the file, so a look-alike object yields none. */
function pathOf(file: File): string {
  // `webUtils` came in Electron 29, and `File.path` went in 32.
  return (webUtils as typeof webUtils | undefined)
    ? webUtils.getPathForFile(file)
    : String(Reflect.get(File.prototype, 'path', file));
}

const bridge: DesktopBridge = {
  send: (message) => ipcRenderer.send(CHANNELS.api, message),
  onMessage: (listener) => void ipcRenderer.on(CHANNELS.api, (_event, message: BridgeMessage) => listener(message)),
  onCommand: (listener) => void ipcRenderer.on(CHANNELS.command, (_event, command: CommandId) => listener(command)),
  openDropped: (files, merge) =>
    ipcRenderer.send(CHANNELS.drop, { paths: Array.from(files as File[], pathOf), merge: merge === true }),
};

contextBridge.exposeInMainWorld('fathom', bridge);
