import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

/** Any port: an SSH tunnel may listen on another than the server does. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/;

/**
 * The part of a request's path after the token, or nothing if the request must be refused.
 * The Host check stops DNS rebinding, the Origin check other sites' pages, and the token other users of the machine.
 */
export function admit({ headers, url = '' }: IncomingMessage, token: string, needsOrigin: boolean): string | undefined {
  const { host = '', origin } = headers;
  if (!LOOPBACK_HOST.test(host)) return undefined;
  if (origin === undefined ? needsOrigin : origin !== `http://${host}`) return undefined;
  const [, given = '', rest] = /^\/([^/?]*)\/([^?]*)/.exec(url) ?? [];
  const [a, b] = [Buffer.from(given), Buffer.from(token)];
  return a.length === b.length && timingSafeEqual(a, b) ? rest : undefined;
}
