import { plural } from '#shared/quantities';
import { addFeature } from '../feature';
import { alertsPart, trackAlerts } from './alerts';

addFeature({
  name: 'Alerts',
  start: trackAlerts,
  tabAlert(state) {
    const { unseen } = alertsPart.of(state);
    return unseen > 0 ? plural(unseen, 'new alert') : undefined;
  },
});
