import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer, type WebSocket } from 'ws';
import { FathomError } from '#shared/errors';
import { limits } from '#shared/limits';
import type { Engine } from '#engine/file/engine';
import { ioError, systemCode } from '#engine/source/io-error';
import { Connection, type Handlers } from '#engine/workspace/connection';
import { createHandlers } from '#engine/workspace/handlers';
import { Workspace } from '#engine/workspace/workspace';
import { readPageAsset } from '../page/assets';
import { Downloads } from './downloads';
import { admit } from './guard';

export interface ViewerServer {
  url: string;
  workspace: Workspace;
}

/** Serves the viewer on a loopback port. Every path starts with a random token. */
export async function startServer(engine: Engine, pageFolder: string, port: number): Promise<ViewerServer> {
  const token = randomBytes(24).toString('base64url');
  const downloads = new Downloads();
  const workspace = await Workspace.load(engine, {
    kind: 'browser',
    deliverExport: (delivery) => downloads.deliver(delivery),
  });
  const handlers = createHandlers(workspace);
  const sockets = new WebSocketServer({ noServer: true, maxPayload: limits.messageBytes });

  const server = createServer((request, response) => {
    const path = admit(request, token, false);
    const refuse = (status: number, text: string): void =>
      void response.writeHead(status, { 'Content-Type': 'text/plain' }).end(text);
    if (path === undefined) return refuse(403, 'Use the address that fathom printed.\n');
    if (request.method !== 'GET') return refuse(405, 'Only GET is served.\n');
    if (downloads.claim(path, response)) return;
    void readPageAsset(pageFolder, path).then((asset) =>
      asset ? response.writeHead(200, asset.headers).end(asset.body) : refuse(404, 'There is no such page.\n'),
    );
  });
  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    if (admit(request, token, true) !== 'api') socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
    else sockets.handleUpgrade(request, socket, head, (webSocket) => connect(webSocket, handlers));
  });

  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    throw systemCode(error) === 'EADDRINUSE'
      ? new FathomError('busy', `Port ${port} is in use.`)
      : ioError(`listen on port ${port}`, error);
  });
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${token}/`, workspace };
}

function connect(socket: WebSocket, handlers: Handlers): void {
  const connection = new Connection(handlers, (message) => socket.send(JSON.stringify(message)));
  socket.on('message', (data: Buffer) => {
    try {
      connection.receive(JSON.parse(data.toString()));
    } catch {
      socket.close(1007, 'Messages are JSON.');
    }
  });
  socket.on('close', () => connection.reset());
  socket.on('error', () => socket.terminate());
}
