import fc from 'fast-check';

// Seeded, so that a run can be repeated. `SEED=7 RUNS=5000 npx vitest run` explores further.
export const SEED = Number(process.env.SEED ?? 20261218);
fc.configureGlobal({ seed: SEED, numRuns: Number(process.env.RUNS ?? 150) });
