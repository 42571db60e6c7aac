import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { FILES, FOLDER } from '../../dist/grafana/files.js';
import { targetOf } from '../../dist/stack/compose/project.js';
import { composeServices } from '../support/compose.ts';
import { ROOT } from '../support/gridlake.ts';

const dashboards = Object.entries(FILES).flatMap(([path, text]) =>
  path.startsWith('dashboards/') ? JSON.parse(text) : [],
);
const read = (path) => readFileSync(ROOT + path, 'utf8');

test('the committed dashboards and alerts are what `npm run dashboards` writes', () => {
  const committed = ['dashboards/', 'provisioning/alerting/'].flatMap((folder) =>
    readdirSync(new URL(folder, FOLDER)).map((name) => [folder + name, read(`grafana/${folder}${name}`)]),
  );
  expect(Object.fromEntries(committed)).toEqual(FILES);
});

test('panels fill whole rows, and every chart has a unit', () => {
  for (const { panels } of dashboards) {
    const rows = new Map();
    for (const { gridPos } of panels) rows.set(gridPos.y, (rows.get(gridPos.y) ?? 0) + gridPos.w);
    expect(new Set(rows.values())).toEqual(new Set([24]));
    for (const { type, title, fieldConfig } of panels)
      if (['barchart', 'timeseries', 'trend'].includes(type))
        expect(fieldConfig.defaults.unit, title).toBeTruthy();
  }
});

test('fuels are stacked, each in one colour in both of their charts', () => {
  const [, , week, months] = dashboards.find(({ uid }) => uid === 'gridlake-fuels').panels;
  expect([week.fieldConfig.defaults.custom.stacking.mode, months.options.stacking]).toEqual([
    'normal',
    'normal',
  ]);
  const coloursOf = ({ fieldConfig }) =>
    fieldConfig.overrides.flatMap(({ matcher, properties: [{ id, value }] }) =>
      id === 'color' ? [[matcher.options, value.fixedColor]] : [],
    );
  expect(coloursOf(week)).toEqual(coloursOf(months));
  expect(new Set(coloursOf(week).map(([, colour]) => colour)).size).toBe(10);
});

test('the links to the other dashboards are not put in the controls menu', () => {
  for (const { links, tags } of dashboards) {
    expect(links).toMatchObject([{ type: 'dashboards', tags }]);
    expect(links[0]).not.toHaveProperty('placement');
  }
});

test('the dashboards, the provisioning and the Compose file name the same things', () => {
  const { build, environment, volumes } = composeServices().grafana;
  const [{ type, uid, secureJsonData }] = parse(
    read('grafana/provisioning/datasources/mongodb.yml'),
  ).datasources;
  for (const { panels, templating } of dashboards)
    for (const { datasource } of [...panels, ...(templating.list ?? [])])
      expect(datasource).toEqual({ type, uid });
  const image = read(`${build.context}/${build.dockerfile}`);
  expect(image).toContain(`ARG PLUGIN=${type}\n`);
  expect(image).toContain(
    `grafana/grafana:${JSON.parse(read('package.json')).devDependencies['@grafana/data']} `,
  );
  const mounts = volumes.map(targetOf);
  expect(mounts.filter((mount) => /GF_PATHS_PLUGINS=(\S+)/.exec(image)[1].startsWith(mount))).toEqual([]);
  for (const kind of readdirSync(`${ROOT}grafana/provisioning`))
    expect(volumes).toContain(
      `${join(ROOT, 'grafana/provisioning', kind)}:/etc/grafana/provisioning/${kind}:ro`,
    );
  expect(environment).toHaveProperty(secureJsonData.password.slice(1));

  const { path } = parse(read('grafana/provisioning/dashboards/gridlake.yml')).providers[0].options;
  expect(volumes).toContain(`${join(ROOT, 'grafana/dashboards')}:${path}:ro`);
  expect(Object.keys(FILES).map((name) => name.replace('dashboards', path))).toContain(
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
