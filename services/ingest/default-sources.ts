import { withoutSecrets } from '../base/address.js';
import { wrongCall } from '../base/errors.js';
import { group, list, type Options, text, type Values, whole } from '../base/options.js';
import { onMirror } from '../storage/download/mirror.js';

const DOWNLOAD_FIELDS = {
  zones: list(text('zone', 'IT and SE by default.')),
  years: list(whole('year', 1, 9999, '2021 to 2024 by default.')),
  urlPattern: text('url', 'The address of one hourly file, with {zone} and {year}.'),
  plantsUrl: text('url', 'WRI 1.3 by default.'),
};

/** What is taken where no source is named. */
export const DEFAULT_SOURCE_OPTIONS = {
  feeds: {
    ...text(
      'feeds',
      'With no source, follow these feeds, apart by spaces or commas, and take the power plants.',
    ),
    variable: 'GRIDLAKE_FEEDS',
  },
  download: { ...group(DOWNLOAD_FIELDS, 'What a first run downloads.'), only: 'library', config: true },
} satisfies Options;

/** `mirror` is a URL or folder that has the same files under the same names. */
type DefaultSources = Values<typeof DOWNLOAD_FIELDS> & { mirror?: string };

const URL_PATTERN = 'https://data.electricitymaps.com/2025-04-03/{zone}_{year}_hourly.csv';
const PLANTS_URL =
  'https://wri-dataportal-prod.s3.amazonaws.com/manual/global_power_plant_database_v_1_3.zip';

export const WHERE_TO_GET_THE_FILES = [
  'Hourly carbon data: https://app.electricitymaps.com/datasets (it may need an account; choose hourly CSV files)',
  'Power plants: https://datasets.wri.org/datasets/global-power-plant-database',
].join('\n');

const fileNameOf = (address: string): string =>
  address
    .replace(/[?#].*/, '')
    .split('/')
    .at(-1)!;

/** What is ingested when no source is given. The plants come last. */
export function defaultSources({
  mirror,
  zones = ['IT', 'SE'],
  years = [2021, 2022, 2023, 2024],
  urlPattern = URL_PATTERN,
  plantsUrl = PLANTS_URL,
}: DefaultSources = {}): string[] {
  for (const [field, values] of [
    ['{zone}', zones],
    ['{year}', years],
  ] as const) {
    if (values.length < 2 || urlPattern.includes(field)) continue;
    throw wrongCall(
      `the URL pattern ${withoutSecrets(urlPattern)} has no ${field}`,
      `put ${field} where it belongs in the address`,
    );
  }
  const hourly = zones.flatMap((zone) =>
    years.map((year) =>
      urlPattern.replaceAll('{zone}', encodeURIComponent(zone)).replaceAll('{year}', String(year)),
    ),
  );
  return [...hourly, plantsUrl].map((address) => (mirror ? onMirror(mirror, fileNameOf(address)) : address));
}
