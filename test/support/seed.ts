import fc from 'fast-check';

// Seeded, so that a run can be repeated. `SEED=7 RUNS=5000 npx vitest run` explores further.
export const SEED = Number(process.env.SEED ?? 20261218);
const USUAL_RUNS = 150;
const RUNS = Number(process.env.RUNS ?? USUAL_RUNS);
fc.configureGlobal({ seed: SEED, numRuns: RUNS });

/** For a property that needs another number of cases than most. `RUNS` changes it in proportion. */
export const cases = (count: number) => ({ numRuns: Math.ceil((count * RUNS) / USUAL_RUNS) });
