import type { ReactNode } from 'react';
import { hintFor } from '#shared/search/hints';
import type { Pattern } from '#shared/search/pattern';
import { Banner } from './banner';

/** For a pattern that matched nothing: the spelling that was probably meant, one click away. */
export function PatternHint({ pattern, onUse }: { pattern: Pattern; onUse(meant: Pattern): void }): ReactNode {
  const hint = hintFor(pattern);
  if (!hint) return null;
  const meant = hint.pattern;
  const kind = meant.wholeWord && !pattern.wholeWord ? 'the whole word ' : pattern.regex ? '' : 'the regex ';
  return (
    <Banner actions={{ 'Use that': () => onUse(meant) }}>
      {hint.reason}. Try {kind}
      <code className="mono">{meant.text}</code>
    </Banner>
  );
}
