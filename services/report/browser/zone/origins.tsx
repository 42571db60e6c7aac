import { groupBy } from '../../../base/group-by.js';
import { counted } from '../../../base/words.js';
import { countryOfZone } from '../../../lake/datasets.js';
import { rankedBars } from '../charts/ranked-bars.js';
import type { Band } from '../charts/mix-strips.js';
import { countryName } from '../countries.js';
import type { Figures, Place, Results } from '../figures.js';
import { ORIGIN_TONES } from '../fuels.js';
import { brief, percent } from '../kit/format.js';
import { numberColumn, textColumn } from '../kit/table.js';
import { usePage } from '../page.js';
import { Figure } from '../parts/figure.js';

type Row = Results['report_origins'];

const total = (rows: Row[], column: 'mwh' | 'tonnes'): number =>
  rows.reduce((sum, row) => sum + row[column], 0);

/** The largest first. */
const byOrigin = (rows: Row[]) =>
  [...groupBy(rows, ({ origin }) => origin)]
    .map(([code, own]) => ({ code, mwh: total(own, 'mwh'), tonnes: total(own, 'tonnes') }))
    .sort((a, b) => b.mwh - a.mwh);

/** A country has one colour in every zone and range. The lake's largest origins, which show most, share theirs with none. */
export function originBands(figures: Figures): (code: string) => Band {
  const ranked = byOrigin(
    figures.ids('report_origins').flatMap((zone) => figures.rows('report_origins', zone)),
  ).map(({ code }) => code);
  return (code) => ({
    label: countryName(code),
    tone: ORIGIN_TONES[Math.max(0, ranked.indexOf(code)) % ORIGIN_TONES.length]!.tone,
  });
}

/** Smaller shares are in the table only. */
const LEAST_PCT = 0.1;

export function YearOfOrigins({ place, year }: { place: Place; year: number }) {
  const { figures } = usePage();
  const rows = figures.rows('report_origins', place.id).filter((row) => row.year === year);
  if (rows.length === 0) return null;
  const bandOf = originBands(figures);
  const [supplied, emitted] = [total(rows, 'mwh'), total(rows, 'tonnes')];
  const origins = byOrigin(rows).map(({ code, mwh, tonnes }) => ({
    ...bandOf(code),
    isHome: code === countryOfZone(place.id),
    gwh: mwh / 1000,
    supply: (100 * mwh) / supplied,
    emissions: emitted > 0 ? (100 * tonnes) / emitted : null,
  }));
  type Origin = (typeof origins)[number];
  const hours = [...groupBy(rows, ({ month }) => month).values()].reduce(
    (sum, own) => sum + Math.max(...own.map((row) => row.hours)),
    0,
  );
  const bars = origins
    .filter(({ supply, isHome }) => supply >= LEAST_PCT && !isHome)
    .map(({ label, tone, gwh, supply, emissions }) => ({
      label,
      tone,
      value: gwh,
      text: `${brief(gwh)} · ${percent(supply)}`,
      tip: {
        title: label,
        lines: [
          { label: 'Of the supply', value: percent(supply) },
          { label: 'Of the emissions', value: percent(emissions) },
        ],
      },
    }));
  const columns = [
    textColumn<Origin>('Origin', ({ label }) => label),
    numberColumn<Origin>('Energy', 'GWh', 1, ({ gwh }) => gwh),
    numberColumn<Origin>('Supply', '%', 2, ({ supply }) => supply),
    numberColumn<Origin>('Emissions', '%', 2, ({ emissions }) => emissions),
  ];
  return (
    <Figure
      title={`Where the power came from in ${year}`}
      subject={place.name}
      unit="imports in GWh, and their share of the supply"
      above={
        <p class="summary">
          It used <b>{brief(supplied / 1000)}</b> GWh in {counted(hours, 'traced hour')}, and generated{' '}
          {percent(origins.find(({ isHome }) => isHome)?.supply ?? 0)} of that itself.
        </p>
      }
      drawing={bars.length > 0 ? rankedBars(bars) : ''}
      sheet={{ columns, rows: origins }}
      credits={figures.creditsOf([place.id])}
    />
  );
}
