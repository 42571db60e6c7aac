// The publishers, for the other containers. Germany burns gas and has as much wind, and nothing else.
import { feedServer } from '../support/feed-servers.ts';
import { SOME_PLANTS } from '../support/inputs.ts';

await feedServer({
  port: 8000,
  host: '0.0.0.0',
  megawatts: ({ series }) => ({ 'Fossil gas': 1000, 'Wind onshore': 1000, Load: 2000 })[series] ?? 0,
  intercept: (request, response) => request.url.includes('power_plant') && Boolean(response.end(SOME_PLANTS)),
});
