import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { FILES, FOLDER } from '../../dist/grafana/files.js';
import { composeServices } from '../support/compose.ts';
import { ROOT } from '../support/gridlake.ts';

const dashboards = Object.values(FILES).map((text) => JSON.parse(text));
const read = (path) => readFileSync(ROOT + path, 'utf8');

test('the committed dashboards are what `npm run dashboards` writes', () => {
  const committed = readdirSync(FOLDER).map((name) => [name, readFileSync(new URL(name, FOLDER), 'utf8')]);
  expect(Object.fromEntries(committed)).toEqual(FILES);
});

test('panels fill whole rows, and every chart has a unit', () => {
  for (const { panels } of dashboards) {
    const rows = new Map();
    for (const { gridPos } of panels) rows.set(gridPos.y, (rows.get(gridPos.y) ?? 0) + gridPos.w);
    expect(new Set(rows.values())).toEqual(new Set([24]));
    for (const { type, title, fieldConfig } of panels)
      if (type === 'barchart' || type === 'timeseries') expect(fieldConfig.defaults.unit, title).toBeTruthy();
  }
});

test('the dashboards, the provisioning and the Compose file name the same things', () => {
  const { environment, volumes } = composeServices().grafana;
  const [{ type, uid, secureJsonData }] = parse(
    read('grafana/provisioning/datasources/mongodb.yml'),
  ).datasources;
  for (const { panels, templating } of dashboards)
    for (const { datasource } of [...panels, ...(templating.list ?? [])])
      expect(datasource).toEqual({ type, uid });
  expect(environment.GF_PLUGINS_PREINSTALL_SYNC.split('@')[0]).toBe(type);
  expect(environment.GF_PLUGINS_ALLOW_LOADING_UNSIGNED_PLUGINS).toBe(type);
  expect(environment).toHaveProperty(secureJsonData.password.slice(1));

  const { path } = parse(read('grafana/provisioning/dashboards/gridlake.yml')).providers[0].options;
  expect(volumes).toContain(`./grafana/dashboards:${path}:ro`);
  expect(Object.keys(FILES).map((name) => `${path}/${name}`)).toContain(
    environment.GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH,
  );
});

test('.env.example has every variable of the Compose file, with its default', () => {
  const pairs = (text, pattern) =>
    new Set(Array.from(text.matchAll(pattern), ([, name, value]) => `${name}=${value}`));
  expect(pairs(read('.env.example'), /^(\w+)="?([^"\n]*)/gm)).toEqual(
    pairs(read('docker-compose.yml'), /\$\{(\w+):-(.*?)\}/g),
  );
});
