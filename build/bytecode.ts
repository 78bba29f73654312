import { readFile, writeFile } from 'node:fs/promises';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { nodeIdentity } from '../electron/startup/node-identity';

/** Writes what `startup/run-compiled.ts` reads: the bytecode of every function, not only of those that run at once. */
export async function writeBytecode(filename: string): Promise<void> {
  const code = await readFile(filename, 'utf8');
  setFlagsFromString('--no-lazy');
  const script = new Script(code, { filename });
  // The bytecode names the flags that are set when it is written, and is refused under any others.
  setFlagsFromString('--lazy');
  await writeFile(`${filename}.v8`, Buffer.concat([script.createCachedData(), nodeIdentity()]));
}
