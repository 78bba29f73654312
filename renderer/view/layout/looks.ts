import type { Pattern } from '#shared/search/pattern';
import type { Tint } from './ansi';

/** A label that lies over a row and is none of its text. */
export interface Tag {
  label: string;
  className: string;
  /** In the gutter, in cells from its start. Without this, the feature's CSS places it. */
  column?: number;
}

/** What a feature adds to the drawing of one row. */
export interface RowLook {
  /** To overrule the view's own CSS for a row, select it as `.viewport .row.name`. */
  className?: string;
  /** In order, and none overlaps another. The same array for as long as it holds. A row in ANSI colours takes none. */
  tints?: readonly Tint[];
  /** For the feature's CSS to draw in the gutter. */
  gutterData?: Record<`data-${string}`, string>;
  tags?: Tag[];
}

/** A pattern whose matches get a box of this class behind them, or give the class to their whole row. */
export interface Light {
  pattern: Pattern;
  className: string;
  wholeLine?: boolean;
}
