// `npm run dashboards`: writes the JSON that Grafana loads.
import { writeFileSync } from 'node:fs';
import { FILES, FOLDER } from './files.js';

for (const [name, text] of Object.entries(FILES)) writeFileSync(new URL(name, FOLDER), text);
