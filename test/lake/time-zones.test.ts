import { iso31661 } from 'iso-3166';
import { expect, it } from 'vitest';
import { timeZoneOf } from '../../dist/services/lake/time-zones.js';
import { TimeZone } from '../../dist/services/base/time-zone.js';

it.each([
  ['IT', 'Europe/Rome'],
  ['SE-SE3', 'Europe/Stockholm'],
  ['DE-OPEN', 'Europe/Berlin'],
  ['IN-NO', 'Asia/Kolkata'],
  ['UA', 'Europe/Kyiv'],
  ['XK', 'Europe/Belgrade'],
  ['US', 'America/New_York'],
  ['US-CAL-CISO-OPEN', 'America/Los_Angeles'],
  ['US-NW-PSCO', 'America/Denver'],
  ['AU-WA-RI', 'Australia/Perth'],
  ['ES-CN-TE', 'Atlantic/Canary'],
  ['MX-BCS', 'America/Mazatlan'],
])('puts %s in %s', (zone, name) => expect(timeZoneOf(zone)).toBe(name));

it.each(['XA', 'ZZ-NO', 'UK', 'ITALY', 'constructor', ''])('has none for "%s"', (zone) => {
  expect(timeZoneOf(zone)).toBeNull();
});

it('has a usable time zone for every country', () => {
  for (const { alpha2 } of iso31661) expect(new TimeZone(timeZoneOf(alpha2)).name, alpha2).toContain('/');
});
