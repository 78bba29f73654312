import { join } from 'node:path';
import { afterEach, beforeEach } from 'vitest';
import { OpenFile } from '#engine/file/open-file';
import { WorkerPool } from '#engine/scan/worker-pool';
import { ROOT, Scratch } from './files';

/** Gives each test a scratch folder and an engine with real workers. */
export function useEngine() {
  const files: OpenFile[] = [];
  const tools = {
    scratch: undefined as unknown as Scratch,
    pool: undefined as unknown as WorkerPool,
    notices: [] as string[],
    engine: (geometry?) => ({
      runner: tools.pool,
      unpacker: { script: join(ROOT, 'dist/unpacker.cjs') },
      folders: { state: tools.scratch.home, cache: join(tools.scratch.home, 'cache') },
      geometry,
    }),
    async open(path: string, options = {}, geometry?) {
      const onNotice = (message) => tools.notices.push(message);
      const file = await OpenFile.open(
        tools.engine(geometry),
        { name: 'log', path },
        { choice: {}, useCache: true, onNotice, ...options },
      );
      files.push(file);
      return file;
    },
  };
  beforeEach(() => {
    tools.scratch = new Scratch();
    tools.pool = new WorkerPool({ script: join(ROOT, 'dist/worker.cjs') });
    tools.notices = [];
  });
  afterEach(async () => {
    for (const file of files.splice(0)) await file.close();
    tools.pool.close();
    tools.scratch.remove();
  });
  return tools;
}
