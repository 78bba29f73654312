import { addFeature } from '../feature';
import { rememberPlace, sendPlace, serveRequests } from './place';

addFeature({
  name: 'Remembering the place',
  start(main) {
    serveRequests(main);
    rememberPlace(main);
  },
  beforeClose: sendPlace,
});
