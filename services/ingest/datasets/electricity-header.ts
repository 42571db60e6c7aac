import { type Aliases, matchNames, simplify } from '../../table/header.js';

const ALIASES = {
  datetime: [
    /^(datetime|timestamp|time|date|hour)utc$|^utc(datetime|timestamp|time)$/,
    /^datetime$/,
    /^timestamp$/,
    /^time$/,
    /^date$/,
  ],
  /** Named for some other clock, as in "Datetime (local)", so each value needs its offset. */
  localtime: [/^(datetime|timestamp|localtime|localdatetime)/],
  country: [/^country(name)?$/],
  zone: [/^zone(id|key|code)$/, /^zone$/],
  zone_name: [/^zonename$/],
  carbon_intensity: [/^(carbonintensitydirect(avg)?|directcarbonintensity)$/],
  carbon_intensity_lifecycle: [
    /^(carbonintensity(lifecycle|lca)|(lifecycle|lca)carbonintensity)$/,
    /^carbonintensityavg$/,
  ],
  cfe: [/^(carbonfree(energy)?|lowcarbon|cfe)(percentage|percent|pct|share)?(cfe)?$/],
  fossil: [/^poweroriginpercentfossil(avg)?$/],
  renewable: [
    /^(renewables?(energy)?|re)(percentage|percent|pct|share)?(re)?$/,
    /^poweroriginpercentrenewable(avg)?$/,
  ],
  source: [/^(data)?sources?$/, /^productionsources$/],
  estimated: [/^(data|is)?estimated$/],
  estimation_method: [/^(data)?estimationmethod$/],
  factor_type: [/^emissionfactortype$/],
  granularity: [/^temporalgranularity$/],
  flow_traced: [/^flowtraced$/],
} satisfies Aliases<string>;

export type ElectricityField = keyof typeof ALIASES;
export type Found = Partial<Record<ElectricityField, number[]>>;

// gCO₂eq/kWh, whatever a code page made of the ₂. Any other unit stays in the name, which then fits nothing.
const UNIT = /(in)?gco.{0,4}?(eq?)?(per)?kwh|gkwh/;
// `simplify` would drop it, and make grams of µg.
const PREFIX = /[µμ千万](?=g)/;

export function matchElectricity(names: readonly string[]): Found {
  const simple = names.map((name) => simplify(name.replace(PREFIX, 'x')).replace(UNIT, ''));
  const found = matchNames(simple, ALIASES);
  if (found.datetime) delete found.localtime;
  if (found.cfe) delete found.fossil;
  // The bare name is the lake's for the direct intensity, but the publisher's API gives it to the life-cycle one.
  const bare = simple.flatMap((name, cell) => (name === 'carbonintensity' ? [cell] : []));
  if (
    bare[0] !== undefined &&
    (found.carbon_intensity_lifecycle || /^carbon[_ ]intensity$/i.test(names[bare[0]]!))
  )
    found.carbon_intensity ??= bare;
  if (!found.zone && found.zone_name && isCommercialExport(names)) {
    found.zone = found.zone_name;
    delete found.zone_name;
  }
  return found;
}

const isCommercialExport = (names: readonly string[]): boolean =>
  names.some((name) => /^carbonintensity(direct)?avg$/.test(simplify(name)));

/** The commercial export and the lake hold hours only. The portal's layout is the same for hours and years. */
export const holdsOnlyHours = (names: readonly string[]): boolean =>
  isCommercialExport(names) || (names.includes('country_code') && names.includes('carbon_intensity'));

/** True also for a header that lacks something, so that a broken file is refused and not passed over. */
export function isElectricityHeader(names: readonly string[]): boolean {
  if (!names.some((name) => /carbon|cfe/.test(simplify(name)))) return false;
  const found = matchElectricity(names);
  const time = found.datetime ?? found.localtime;
  if (time && found.zone && names.some((name) => simplify(name).startsWith('carbonintensity'))) return true;
  return (
    Boolean(found.carbon_intensity ?? found.carbon_intensity_lifecycle ?? found.cfe) &&
    Object.keys(found).length >= 4
  );
}

/** The portal's names, the commercial export's or the lake's, which leave nothing open. */
export const isPublishersHeader = (names: readonly string[]): boolean =>
  holdsOnlyHours(names) ||
  (names.some((name) => simplify(name) === 'zoneid') &&
    names.some((name) => /^carbonintensitygco.*kwh(direct|lifecycle|lca)$/.test(simplify(name))));

/** It lacks something, but has too much of a download's header to be passed over as someone else's table. */
export function isBrokenDownload(names: readonly string[]): boolean {
  const found = matchElectricity(names);
  return (
    isElectricityHeader(names) && Boolean(found.zone ?? found.zone_name ?? found.country ?? found.source)
  );
}
