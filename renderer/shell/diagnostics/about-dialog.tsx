import { useEffect, useState, type ReactNode } from 'react';
import type { About } from '#shared/api/results';
import { withMarks } from '#shared/text/escapes';
import { call } from '../../base/client';
import { Dialog } from '../../base/controls/dialog';
import { report } from '../../base/toast';
import { copyDetails } from './details';
import './about-dialog.css';

export function AboutDialog(): ReactNode {
  const [about, setAbout] = useState<About>();
  useEffect(() => void call('about', {}).then(setAbout, report), []);
  if (!about) return null;
  const { versions, errorLog } = about;
  return (
    <Dialog title="About Fathom">
      <p>A viewer for text files of any size, under the MIT licence.</p>
      <dl className="about">
        {[...versions, ['Error log', withMarks(errorLog)]].map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      <p className="about-note">The log is made at the first internal error. It holds no text or name of your files.</p>
      <div className="actions">
        <button className="button" onClick={() => copyDetails(versions.map((pair) => pair.join(' ')).join('\n'))}>
          Copy details
        </button>
      </div>
    </Dialog>
  );
}
