/** Passes on only as much progress as a bar can show. */
export function inSteps(report: (progress: number) => void): (progress: number) => void {
  let shown = -1;
  return (progress) => progress - shown >= 0.005 && report((shown = progress));
}
