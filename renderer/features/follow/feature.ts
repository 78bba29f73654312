import { ArrowDownToLine } from 'lucide-react';
import { addFeature } from '../feature';
import { FileNotice } from './file-notice';
import { setFollowing, trackGrowth } from './follow';
import { Rate } from './rate';
import { ResumeButton } from './resume-button';
import './follow.css';

addFeature({
  name: 'Following',
  start: trackGrowth,
  actions: {
    follow: ({ session, main }) => setFollowing(main, !(session.get().options.follow && main.scroller.pinned)),
  },
  checks: { follow: ({ options }) => options.follow },
  tools: [{ command: 'follow', icon: ArrowDownToLine, group: 'live', labelled: true }],
  pieces: { overText: [ResumeButton], notice: [FileNotice], status: [Rate] },
  follows: ({ options }) => options.follow,
});
