export const QUANTITY = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?) ?([a-zµ%]*)$/i;
export const MILLISECONDS: Record<string, number> = {
  ns: 1e-6,
  us: 1e-3,
  µs: 1e-3,
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
};

const LIKE_AMOUNT = /^[-+ ]*[\d.,]+(?:e[-+]?\d+)? ?[a-zµ%]{0,3} *$/i;
const GROUPED = /^[-+]?\d{1,3}(?:,\d{3})+(?:\.\d+)?$/;
const SIZE = /^(?:([kKMGT])i?)?B$/;

export interface Amount {
  amount: number;
  /** Times are in `ms`, and sizes in `B`. */
  unit: '' | '%' | 'ms' | 'B';
}

/** Nothing if the value is no number, or has a unit that is not known. */
export function amountOf(value: string): Amount | undefined {
  if (!LIKE_AMOUNT.test(value)) return undefined;
  const [, digits, unit = ''] = QUANTITY.exec(GROUPED.test(value) ? value.replaceAll(',', '') : value.trim()) ?? [];
  const amount = Number(digits);
  if (!Number.isFinite(amount)) return undefined;
  if (unit === '' || unit === '%') return { amount, unit };
  if (Object.hasOwn(MILLISECONDS, unit))
    return { amount: Number((amount * MILLISECONDS[unit]!).toPrecision(15)), unit: 'ms' };
  const size = SIZE.exec(unit);
  return size ? { amount: amount * 1024 ** ' KMGT'.indexOf(size[1]?.toUpperCase() ?? ' '), unit: 'B' } : undefined;
}

/** What loggers and tables write where there is no value. */
export const isBlank = (value: string): boolean => /^\s*(?:-|null|NULL|N\/A|NaN)?\s*$/.test(value);
