// One module to load lazily, since the driver takes longer to import than a small query takes to run.
export { withMongo } from './connect.js';
export { publishResults } from './collections.js';
export { publishRun, publishRuns } from './publish-runs.js';
export { publishForecasts } from './forecasts.js';
export { publishRecentHours } from './recent.js';
export { checkDatabase, claimDatabase, RESERVED_COLLECTIONS } from './ownership.js';
export { Fence } from './fence.js';
