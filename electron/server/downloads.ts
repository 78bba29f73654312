import { randomBytes } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { FathomError, cancelled } from '#shared/errors';
import type { ExportDelivery } from '#engine/workspace/host';

const FETCH_PATIENCE_MS = 30_000;

/** Exports as downloads. The page gets a one-time URL, and the export streams into the response to it. */
export class Downloads {
  private readonly waiting = new Map<string, (response: ServerResponse) => void>();

  async deliver(delivery: ExportDelivery): Promise<string[]> {
    if (delivery.splitBytes !== undefined)
      throw new FathomError('unsupported', 'A download cannot be split into parts.');
    const response = await this.awaitFetch(delivery);
    const name = Buffer.from(delivery.suggestedName).toString('hex').replace(/../g, '%$&');
    response.writeHead(200, {
      'Content-Type': 'application/octet-stream',
      'Content-Disposition': `attachment; filename*=UTF-8''${name}`,
      'Cache-Control': 'no-store',
    });
    const write = (bytes: Buffer): Promise<void> =>
      new Promise((resolve, reject) => {
        const onClose = (): void => reject(cancelled());
        if (response.destroyed) return onClose();
        response.once('close', onClose).write(bytes, () => resolve(void response.off('close', onClose)));
      });
    try {
      await delivery.job.run({ write }, delivery);
      response.end();
      return [];
    } catch (error) {
      // Breaking the connection makes the browser discard the part that it has.
      response.destroy();
      throw error;
    }
  }

  /** Whether the request was for a download. */
  claim(path: string, response: ServerResponse): boolean {
    const start = this.waiting.get(path);
    start?.(response);
    return start !== undefined;
  }

  private async awaitFetch(delivery: ExportDelivery): Promise<ServerResponse> {
    const path = `download-${randomBytes(16).toString('hex')}`;
    let timer: NodeJS.Timeout | undefined;
    try {
      return await new Promise((resolve, reject) => {
        this.waiting.set(path, resolve);
        timer = setTimeout(
          () => reject(new FathomError('io', 'The browser did not start the download.')),
          FETCH_PATIENCE_MS,
        );
        delivery.signal?.addEventListener('abort', () => reject(cancelled()));
        delivery.onDownloadUrl(path);
      });
    } finally {
      clearTimeout(timer);
      this.waiting.delete(path);
    }
  }
}
