import { Bookmark } from 'lucide-react';
import { late } from '../../base/late';
import { showLine } from '../../view/selection/caret';
import { togglePanel } from '../../view/session/session';
import { addFeature } from '../feature';
import { bookmarkIn, bookmarksPart, stepBookmark, toggleBookmark, trackBookmarks } from './bookmarks';
import { copyBookmarks } from './describe';
import './bookmarks.css';

const BookmarkList = late(async () => (await import('./bookmark-list')).BookmarkList);

addFeature({
  name: 'Bookmarks',
  afterPaint: trackBookmarks,
  actions: {
    toggleBookmark: ({ focused }) => toggleBookmark(focused),
    nextBookmark: ({ main }) => stepBookmark(main, 1),
    previousBookmark: ({ main }) => stepBookmark(main, -1),
    bookmarks: ({ session }) => togglePanel(session, BookmarkList),
    copyBookmarks: ({ session }) => copyBookmarks(session),
  },
  checks: { bookmarks: ({ panel }) => panel === BookmarkList },
  tools: [{ command: 'bookmarks', icon: Bookmark, group: 'show' }],
  menu: () => ({ line: ['toggleBookmark'] }),
  decorateRow: (state, rows, index) => bookmarkIn(state, rows[index]!) && { className: 'bookmarked' },
  pins: {
    name: 'bookmarks',
    className: 'overview-bookmarks',
    places: (state) => bookmarksPart.of(state).placed,
    go: showLine,
  },
});
