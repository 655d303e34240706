// The writers that only some runs need. Commands import this file when they come to need one.
import { marginsToCsv, responseToCsv, writeTouchstone } from '@fss-stack/formats';

export { marginsToCsv, responseToCsv, writeTouchstone };
