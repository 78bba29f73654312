import { join } from 'node:path';
import { protocol } from 'electron';
import { readPageAsset } from '#engine/page-assets';

const SCHEME = 'fathom';
export const PAGE_URL = `${SCHEME}://app/`;

/** Must run before the app is ready. */
export function registerPageScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, codeCache: true } },
  ]);
}

/** Serves the built renderer, and nothing else, from an origin of its own. */
export function servePage(): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const asset = url.startsWith(PAGE_URL)
      ? await readPageAsset(join(__dirname, 'renderer'), url.slice(PAGE_URL.length))
      : undefined;
    return asset
      ? new Response(new Uint8Array(asset.body), { headers: asset.headers })
      : new Response(null, { status: 404 });
  });
}
