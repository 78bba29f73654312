import { join } from 'node:path';
import { protocol } from 'electron';
import { readPageAsset } from '../page/assets';

const SCHEME = 'fathom';
export const PAGE_URL = `${SCHEME}://app/`;

const NOT_FOUND = { statusCode: 404, data: Buffer.alloc(0) };

/** Must run before the app is ready. */
export function registerPageScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, codeCache: true } },
  ]);
}

/** Serves the built renderer, and nothing else, from an origin of its own. */
export function servePage(): void {
  // This call is deprecated in favour of `protocol.handle`. That one needs Node's `Response`, whose first use loads all
  // of `fetch` and holds up the first text by a tenth of a second.
  protocol.registerBufferProtocol(SCHEME, ({ url }, respond) => {
    if (!url.startsWith(PAGE_URL)) return respond(NOT_FOUND);
    void readPageAsset(join(__dirname, 'renderer'), url.slice(PAGE_URL.length)).then((asset) =>
      respond(
        asset
          ? { data: asset.body, headers: asset.headers, mimeType: asset.headers['Content-Type']!.split(';')[0] }
          : NOT_FOUND,
      ),
    );
  });
}
