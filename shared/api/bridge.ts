import type { CommandId } from '../commands';
import type { ClientMessage } from './requests';
import type { ServerMessage } from './results';

export const CHANNELS = { api: 'fathom:api', command: 'fathom:command', drop: 'fathom:drop' } as const;

/** A message, or its JSON. */
export type BridgeMessage = ServerMessage | { id: number; json: string };

/** What the preload script gives the page, as `window.fathom`. */
export interface DesktopBridge {
  send(message: ClientMessage): void;
  onMessage(listener: (message: BridgeMessage) => void): void;
  onCommand(listener: (command: CommandId) => void): void;
  /** Takes `File` objects, never paths: a page cannot make a `File` that points at something the user did not drop. */
  openDropped(files: object[], merge?: boolean): void;
}

/** For both transports. React sets styles through the CSSOM, which this allows; a style element would be refused. */
export const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');
