// The page's features. Their order is that of their buttons, banners and menu items, and where two want the same thing,
// such as Esc or the strip beside the scrollbar, the first has it.

import '../features/follow/feature';
import '../features/many/feature';
import '../features/format/feature';
import '../features/navigation/feature';
import '../features/place/feature';
import '../features/copy/feature';
import '../features/results/feature';
import '../features/find/feature';
import '../features/filters/feature';
import '../features/summaries/feature';
import '../features/reorder/feature';
import '../features/highlights/feature';
import '../features/alerts/feature';
import '../features/display/feature';
import '../features/columns/feature';
import '../features/bookmarks/feature';
import '../features/details/feature';
import '../features/export/feature';
import '../features/readable/feature';
import '../features/log/feature';
import '../features/folds/feature';
import '../features/gaps/feature';
import '../features/timeline/feature';
import '../features/clear/feature';
