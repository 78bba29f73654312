// All that `fathom.cjs` and `worker.cjs` hold. Their code lies beside them, with the bytecode that the build made of it,
// which saves a third of the command's start. V8 passes over the bytecode of another version, and compiles the code.

import { existsSync, readFileSync } from 'node:fs';
import { Script } from 'node:vm';

const filename = __filename.replace(/\.cjs$/, '.code.js');
const bytecode = `${filename}.v8`;
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
(script.runInThisContext() as (load: NodeJS.Require, folder: string) => void)(require, __dirname);
