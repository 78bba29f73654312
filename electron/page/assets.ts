import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { CONTENT_SECURITY_POLICY } from '#shared/api/bridge';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

export interface PageAsset {
  body: Buffer;
  headers: Record<string, string>;
}

/** One file of the built renderer, for either transport. The folder is flat, so a name with a slash in it is nothing. */
export async function readPageAsset(folder: string, requested: string): Promise<PageAsset | undefined> {
  const name = requested || 'index.html';
  const type = TYPES[extname(name)];
  const body = type && /^\w[\w.-]*$/.test(name) ? await readFile(join(folder, name)).catch(() => undefined) : undefined;
  if (!type || !body) return undefined;
  const headers = {
    'Content-Type': type,
    'Content-Security-Policy': CONTENT_SECURITY_POLICY,
    'X-Content-Type-Options': 'nosniff',
    'Referrer-Policy': 'no-referrer',
  };
  return { body, headers };
}
