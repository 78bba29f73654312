// All that `fathom.cjs` and `worker.cjs` hold. Their code lies beside them, with the bytecode that the build made of it,
// which saves a third of the command's start. Any Node but the one that made the bytecode compiles the code instead.

import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';
import { nodeIdentity } from './node-identity';

function readBytecode(path: string): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    const identity = nodeIdentity();
    return bytes.subarray(-identity.length).equals(identity) ? bytes.subarray(0, -identity.length) : undefined;
  } catch {
    return undefined;
  }
}

const filename = __filename.replace(/\.cjs$/, '.code.js');
const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData: readBytecode(`${filename}.v8`) });
(script.runInThisContext() as (load: NodeJS.Require, folder: string) => void)(require, __dirname);
