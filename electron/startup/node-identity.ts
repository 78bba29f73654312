import { statSync } from 'node:fs';

/**
 * Names the exact build of Node that is running, with its V8, system and processor. The bytecode ends in this, and is
 * used by no other Node. V8's own check is too weak: Node 20.20.1 accepts the bytecode of 20.20.2, and crashes on it.
 */
export function nodeIdentity(): Buffer {
  const { versions, platform, arch, config } = process;
  return Buffer.from(JSON.stringify([versions, platform, arch, config, binaryMark()]));
}

/** Tells apart two builds of one version, as when a distribution has patched V8. */
function binaryMark(): number | undefined {
  // The installed command on Windows is a copy of `node.exe` with a script added, so its size says nothing.
  if (process.platform === 'win32') return undefined;
  const stats = statSync(process.execPath, { throwIfNoEntry: false });
  // Where V8 is in a shared library, the binary keeps its size from build to build.
  return 'node_shared' in process.config.variables && process.config.variables.node_shared
    ? stats?.mtimeMs
    : stats?.size;
}
