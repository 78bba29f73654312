import { task } from '../project';
import { ensureTestRuntime } from '../test-runtime';

// The download blocks its process, so `npm test` starts this one for it.
task(async () => void ensureTestRuntime());
