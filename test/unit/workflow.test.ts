import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createLinter } from 'actionlint';
import { expect, test } from 'vitest';
import { ROOT } from '../support/files';

const PATH = '.github/workflows/test-and-package.yml';

test('the workflow passes actionlint', async () => {
  const problems = async (text) => (await createLinter())(text, PATH).map(({ message }) => message);
  const workflow = readFileSync(join(ROOT, PATH), 'utf8');
  expect(await problems(workflow)).toEqual([]);
  expect(await problems(workflow.replace('matrix.os', 'matrix.so'))).not.toEqual([]);
});
