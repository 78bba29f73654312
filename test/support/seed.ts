import fc from 'fast-check';

// Seeded, so that a run can be repeated. `SEED=7 RUNS=5000 npx vitest run` explores further.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 20261218), numRuns: Number(process.env.RUNS ?? 150) });
