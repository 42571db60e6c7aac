import { GridlakeError } from '../services/base/errors.js';
import { startFlow } from './start-flow.js';

const { NIFI_URL, NIFI_USERNAME: username, NIFI_PASSWORD: password } = process.env;
const url = NIFI_URL || 'https://nifi:8443';

try {
  if (!username || !password || !URL.canParse(url) || !/^https:\/\/[^@]+$/.test(url)) {
    throw new GridlakeError("NiFi's address or login is missing", {
      fix: 'set NIFI_USERNAME, NIFI_PASSWORD, and NIFI_URL as in https://nifi:8443',
    });
  }
  console.error(`Waiting for NiFi at ${url}…`);
  await startFlow({ url, username, password });
  console.error('The gridlake flow is running.');
} catch (error) {
  if (!(error instanceof GridlakeError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
