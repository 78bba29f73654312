export function quantile(values: number[], share: number) {
  return [...values].sort((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

export const median = (values: number[]) => quantile(values, 0.5);

/** Runs each measurement in turn, round after round, so that a noisy moment hits all alike. Gives their medians. */
export async function inTurns(rounds: number, measurements: (() => number | Promise<number>)[]) {
  const results = measurements.map(() => [] as number[]);
  for (let round = 0; round <= rounds; round++) {
    for (const [i, measure] of measurements.entries()) results[i].push(await measure());
  }
  // The first round only warms the caches.
  return results.map((values) => median(values.slice(1)));
}

const amount = (value: number, unit: string) =>
  `${value >= 100 ? Math.round(value) : Number(value.toPrecision(2))} ${unit}`;

export class Report {
  private readonly rows: string[][] = [];

  /** @param most The highest ratio that meets the target. Without one, the row is there for comparison. */
  add(what: string, own: number, beside: string, other: number, unit: string, most?: number) {
    const ratio = own / other;
    const verdict = most === undefined ? '' : ratio <= most ? 'met' : '**missed**';
    const row = [
      what,
      amount(own, unit),
      `${beside}: ${amount(other, unit)}`,
      ratio.toFixed(2),
      most ? `≤ ${most}` : '',
      verdict,
    ];
    console.error(`  ${row.join(' | ')}`);
    this.rows.push(row);
  }

  skip(what: string, why: string) {
    this.rows.push([what, '', why, '', '', 'not run']);
  }

  print() {
    const table = [['Measure', 'Fathom', 'Beside', 'Ratio', 'Target', ''], ...this.rows];
    const widths = table[0].map((_, column) => Math.max(3, ...table.map((row) => row[column].length)));
    table.splice(
      1,
      0,
      widths.map((width) => '-'.repeat(width)),
    );
    for (const row of table) console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
  }
}
