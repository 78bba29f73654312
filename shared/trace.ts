// A trace says where an error came from, in words of the program alone. An error's message may quote a file and its
// paths hold the user's name, so both are left out, and a trace is safe to keep on disk.

const MOST_CAUSES = 3;
const IDENTIFIER = /^\w{1,60}$/;
/** The function of a frame as V8 writes it, `at name (place)`, or as Firefox and Safari do, `name@place`. */
const FUNCTION = /^\s+at ([\w$.<>[\]# ]+) \(|^([\w$.<>/*]+)@/;
const PLACE = /(?:node:[\w/]+|[\w.-]+):\d+:\d+(?=\)?$)|wasm-function\[\d+\]/;

function framesOf({ stack = '', message }: Error): string[] {
  // V8 starts the stack with the message, whose lines may look like frames.
  const at = message ? stack.indexOf(`: ${message}`) : -1;
  const lines = stack.slice(at < 0 ? 0 : at + 2 + message.length).split('\n');
  return lines.flatMap((line) => {
    const [name, place] = [FUNCTION.exec(line), PLACE.exec(line)?.[0]];
    if (!place || !(name || /^\s+at |^@/.test(line))) return [];
    return `  at ${name ? `${name[1] ?? name[2]} (${place})` : place}`;
  });
}

/** The kind of an error and its stack, and then those of its causes. */
export function traceOf(error: unknown, depth = 0): string {
  if (!(error instanceof Error)) return `A thrown ${typeof error}`;
  const { name, code, cause } = error as Error & { code?: unknown };
  const kind = [name, code].filter((word) => typeof word === 'string' && IDENTIFIER.test(word)).join(' ');
  const causes = cause !== undefined && depth < MOST_CAUSES ? [`Caused by ${traceOf(cause, depth + 1)}`] : [];
  return [kind, ...framesOf(error), ...causes].join('\n');
}
