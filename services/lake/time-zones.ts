import { iso31661Alpha2ToAlpha3 } from 'iso-3166/1-a2-to-1-a3.js';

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
  'America/Mexico_City': 'MX',
  'America/Moncton': 'CA-NB',
  'America/Monterrey': 'MX-NE',
  'America/New_York': 'US US-MIDW-LGEE',
  'America/Nuuk': 'GL',
  'America/Phoenix': 'US-SW',
  'America/Punta_Arenas': 'CL-SEM CL-SEA',
  'America/Regina': 'CA-SK',
  'America/Santiago': 'CL',
  'America/Sao_Paulo': 'BR',
  'America/St_Johns': 'CA-NL',
  'America/Tijuana': 'MX-BC',
  'America/Toronto': 'CA',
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
  'Australia/Sydney': 'AU',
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

// A property in Node 20, and a method later.
type LocaleWithTimeZones = Intl.Locale & { timeZones?: string[]; getTimeZones?: () => string[] };

function timeZoneOfCountry(country: string): string | null {
  if (!Object.hasOwn(iso31661Alpha2ToAlpha3, country)) return null;
  const locale: LocaleWithTimeZones = new Intl.Locale(`und-${country}`);
  return (locale.getTimeZones?.() ?? locale.timeZones)?.[0] ?? null;
}

/** The IANA time zone of an Electricity Maps id, by its longest known prefix. Null for an unknown country. */
export function timeZoneOf(zone: string): string | null {
  const parts = zone.split('-');
  for (let length = parts.length; length > 0; length--) {
    const name = LISTED.get(parts.slice(0, length).join('-'));
    if (name) return name;
  }
  return timeZoneOfCountry(parts[0]!);
}
