import { addFeature } from '../feature';
import { rememberPlace, sendPlace, serveRequests } from './place';

addFeature({
  start(main) {
    serveRequests(main);
    rememberPlace(main);
  },
  beforeClose: sendPlace,
});
