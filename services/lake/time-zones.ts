import { iso31661Alpha2ToAlpha3 } from 'iso-3166/1-a2-to-1-a3.js';
import { GridlakeError } from '../base/errors.js';
import { TimeZone } from '../base/time-zone.js';

/**
 * Countries with several time zones, under the one that most people live in; their parts that differ; and
 * countries that Intl does not know, or knows by a former spelling.
 */
const ZONES_BY_TIME_ZONE = {
  'Africa/Asmara': 'ER',
  'Africa/Ceuta': 'ES-CE ES-ML',
  'Africa/Kinshasa': 'CD',
  'America/Anchorage': 'US-AK',
  'America/Argentina/Buenos_Aires': 'AR',
  'America/Belem': 'BR-N',
  'America/Chicago': 'US-CENT US-MIDW US-TEN US-TEX',
  'America/Chihuahua': 'MX-NO',
  'America/Denver':
    'US-NW-IPCO US-NW-NWMT US-NW-PACE US-NW-PSCO US-NW-WACM US-NW-WAUW US-NW-GWA US-NW-WWA US-NW-BHBA US-NW-SWPW US-SW-EPE US-SW-PNM',
  'America/Edmonton': 'CA-AB CA-NT',
  'America/Fortaleza': 'BR-NE',
  'America/Guayaquil': 'EC',
  'America/Halifax': 'CA-NS CA-PE',
  'America/Hermosillo': 'MX-NW',
  'America/Iqaluit': 'CA-NU',
  'America/Los_Angeles': 'US-CAL US-NW',
  'America/Mazatlan': 'MX-BCS',
  'America/Merida': 'MX-PN',
  'America/Mexico_City': 'MX MX-CE MX-OC MX-OR',
  'America/Moncton': 'CA-NB',
  'America/Monterrey': 'MX-NE',
  'America/New_York': 'US US-CAR US-FLA US-MIDW-LGEE US-NE US-NY',
  'America/Nuuk': 'GL',
  'America/Phoenix': 'US-SW',
  'America/Punta_Arenas': 'CL-SEM CL-SEA',
  'America/Regina': 'CA-SK',
  'America/Santiago': 'CL',
  'America/Sao_Paulo': 'BR BR-S',
  'America/St_Johns': 'CA-NL',
  'America/Tijuana': 'MX-BC',
  'America/Toronto': 'CA CA-ON CA-QC',
  'America/Vancouver': 'CA-BC',
  'America/Whitehorse': 'CA-YT',
  'America/Winnipeg': 'CA-MB',
  'Antarctica/McMurdo': 'AQ',
  'Asia/Almaty': 'KZ',
  'Asia/Hebron': 'PS',
  'Asia/Ho_Chi_Minh': 'VN',
  'Asia/Jakarta': 'ID',
  'Asia/Kamchatka': 'RU-FE',
  'Asia/Kathmandu': 'NP',
  'Asia/Kolkata': 'IN',
  'Asia/Krasnoyarsk': 'RU-2',
  'Asia/Kuala_Lumpur': 'MY',
  'Asia/Kuching': 'MY-EM',
  'Asia/Nicosia': 'CY',
  'Asia/Shanghai': 'CN',
  'Asia/Tashkent': 'UZ',
  'Asia/Ulaanbaatar': 'MN',
  'Asia/Vladivostok': 'RU-AS',
  'Asia/Yangon': 'MM',
  'Atlantic/Azores': 'PT-AC',
  'Atlantic/Canary': 'ES-CN',
  'Atlantic/Faroe': 'FO',
  'Atlantic/Madeira': 'PT-MA',
  'Australia/Adelaide': 'AU-SA',
  'Australia/Brisbane': 'AU-QLD',
  'Australia/Darwin': 'AU-NT',
  'Australia/Hobart': 'AU-TAS',
  'Australia/Lord_Howe': 'AU-LH',
  'Australia/Melbourne': 'AU-VIC',
  'Australia/Perth': 'AU-WA',
  'Australia/Sydney': 'AU AU-ACT AU-NSW',
  'Europe/Belgrade': 'XK',
  'Europe/Berlin': 'DE',
  'Europe/Kaliningrad': 'RU-KGD',
  'Europe/Kyiv': 'UA',
  'Europe/Lisbon': 'PT',
  'Europe/Madrid': 'ES',
  'Europe/Moscow': 'RU',
  'Europe/Oslo': 'BV',
  'Europe/Simferopol': 'UA-CR',
  'Indian/Kerguelen': 'HM',
  'Pacific/Auckland': 'NZ',
  'Pacific/Chatham': 'NZ-NZC',
  'Pacific/Chuuk': 'FM',
  'Pacific/Easter': 'CL-CHP',
  'Pacific/Honolulu': 'US-HI',
  'Pacific/Majuro': 'MH',
  'Pacific/Port_Moresby': 'PG',
  'Pacific/Tahiti': 'PF',
  'Pacific/Tarawa': 'KI',
  'Pacific/Wake': 'UM',
};

const LISTED = new Map(
  Object.entries(ZONES_BY_TIME_ZONE).flatMap(([name, zones]) =>
    zones.split(' ').map((zone) => [zone, name] as const),
  ),
);

/** Parts of countries that themselves lie across time zones. */
const SPANS = new Map(
  Object.entries({
    'America/Chicago America/New_York':
      'US-MIDA US-MIDA-PJM US-MIDW US-MIDW-MISO US-SE US-SE-SOCO US-TEN US-TEN-TVA',
    'America/Chicago America/Denver': 'US-CENT US-CENT-SWPP',
    'America/Los_Angeles America/Denver': 'US-NW',
    'America/Phoenix America/Denver America/Los_Angeles': 'US-SW US-SW-WALC',
    'America/Iqaluit America/Rankin_Inlet America/Cambridge_Bay': 'CA-NU',
    'America/Belem America/Manaus': 'BR-N',
    'America/Sao_Paulo America/Cuiaba America/Rio_Branco': 'BR-CS',
    'America/Merida America/Cancun': 'MX-PN',
    'America/Chihuahua America/Ciudad_Juarez': 'MX-NO',
    'Europe/Moscow Europe/Samara Asia/Yekaterinburg': 'RU-1 RU-EU',
    'Asia/Omsk Asia/Krasnoyarsk Asia/Irkutsk Asia/Chita': 'RU-2',
    'Asia/Yakutsk Asia/Vladivostok Asia/Magadan Asia/Kamchatka': 'RU-AS RU-FE',
  }).flatMap(([names, zones]) => zones.split(' ').map((zone) => [zone, names.split(' ')] as const)),
);

/** Their other clocks are those of zones of their own, of a few far islands, or are unofficial. */
const ONE_MAIN_CLOCK = new Set(['CL', 'CN', 'EC', 'ES', 'NZ', 'PF', 'PG', 'PT', 'UA']);

// A property in Node 20, and a method later.
type LocaleWithTimeZones = Intl.Locale & { timeZones?: string[]; getTimeZones?: () => string[] };

function timeZonesOfCountry(country: string): string[] {
  if (!Object.hasOwn(iso31661Alpha2ToAlpha3, country)) return [];
  const locale: LocaleWithTimeZones = new Intl.Locale(`und-${country}`);
  return locale.getTimeZones?.() ?? locale.timeZones ?? [];
}

/** The longest prefix of an id that is listed, or else its country. */
function listedPart(zone: string): string {
  const cut = zone.lastIndexOf('-');
  return cut < 0 || LISTED.has(zone) ? zone : listedPart(zone.slice(0, cut));
}

/** The IANA time zone that most people of an Electricity Maps id live in. Null for an unknown country. */
export function timeZoneOf(zone: string): string | null {
  const part = listedPart(zone);
  return LISTED.get(part) ?? timeZonesOfCountry(part)[0] ?? null;
}

/** One time zone for each clock that is kept in a zone, told apart by their offsets in winter and in summer. */
function clocksOf(zone: string): string[] {
  const [part, main] = [listedPart(zone), timeZoneOf(zone)];
  if (main === null) return [];
  if (SPANS.has(zone)) return SPANS.get(zone)!;
  if (part.includes('-') || ONE_MAIN_CLOCK.has(part)) return [main];
  const year = new Date().getUTCFullYear();
  const names = timeZonesOfCountry(part);
  const clocks = new Map<string, string>();
  for (const name of new Set([main, ...names.filter((each) => each in ZONES_BY_TIME_ZONE), ...names])) {
    const clock = new TimeZone(name);
    const offsets = [0, 6].map((month) => clock.offsetAt(Date.UTC(year, month, 15))).join();
    if (!clocks.has(offsets)) clocks.set(offsets, name);
  }
  return [...clocks.values()];
}

/** What `--tz local` means in a zone. It is refused unless the zone keeps one clock. */
export function localTimeZone(zone: string, exitCode?: 2): TimeZone {
  const names = clocksOf(zone);
  if (names.length === 1) return new TimeZone(names[0]);
  if (names.length === 0) throw unknownLocalTime(zone, exitCode);
  throw new GridlakeError(`${zone} has several time zones, so --tz local does not say which`, {
    fix: `give --tz one of ${names.join(', ')}`,
    choices: names.map((tz) => ({ label: tz, options: { tz } })),
    exitCode,
  });
}

export const unknownLocalTime = (zone: string, exitCode?: 2): GridlakeError =>
  new GridlakeError(`the local time of ${zone} is not known`, {
    fix: 'give --tz a name such as Europe/Rome',
    exitCode,
  });
