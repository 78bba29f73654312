import type { ReactNode } from 'react';
import { runCommand } from '../../base/commands';
import { Banner } from '../../base/controls/banner';
import { useWorkspace } from '../../base/workspace';
import { patternKey, useMatcher } from '../../view/rows/matcher';

export function SlowRuleNotice(): ReactNode {
  const tooSlow = useMatcher((state) => state.tooSlow);
  const rule = useWorkspace(({ settings }) =>
    settings.highlights.find(({ pattern }) => tooSlow.includes(patternKey(pattern))),
  );
  return (
    rule && (
      <Banner tone="failure" actions={{ 'Edit the rules': () => runCommand('editHighlights') }}>
        The highlight rule {rule.pattern.text.slice(0, 60)} is too slow and was stopped.
      </Banner>
    )
  );
}
