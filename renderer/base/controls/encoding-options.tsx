import { memo, type ReactNode } from 'react';
import { ENCODINGS } from '#shared/text/encodings';

export function encodingLabel(encoding: string): string {
  return encoding.startsWith('windows') ? `W${encoding.slice(1)}` : encoding.toUpperCase();
}

/** The encodings as the options of a select, after one for choosing none. */
export const EncodingOptions = memo(function EncodingOptions({ none }: { none: string }): ReactNode {
  return (
    <>
      <option value="">{none}</option>
      {Object.entries(ENCODINGS).map(([group, encodings]) => (
        <optgroup key={group} label={group}>
          {encodings.map((encoding) => (
            <option key={encoding} value={encoding}>
              {encodingLabel(encoding)}
            </option>
          ))}
        </optgroup>
      ))}
    </>
  );
});
