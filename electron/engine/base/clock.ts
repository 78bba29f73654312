/** Milliseconds that only go forwards. The wall clock can be set back, which would make a wait for quiet last as long. */
export function now(): number {
  return Number(process.hrtime.bigint()) / 1e6;
}
