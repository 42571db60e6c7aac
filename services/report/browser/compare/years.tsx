import { explainMarks } from '../../../base/doubt.js';
import { go, viewAddress } from '../address.js';
import { rankedBars } from '../charts/ranked-bars.js';
import { DOUBT_COLUMN, fullestYear, marked, withDoubts } from '../doubt.js';
import { fixed } from '../kit/format.js';
import { numberColumn } from '../kit/table.js';
import { CARBON, HOURS_COLUMN, meanOf, type Metric, YEAR_COLUMN, ZONE_COLUMN } from '../metrics.js';
import { usePage } from '../page.js';
import { Choice, Section } from '../parts/controls.js';
import { MetricPair } from './metric-pair.js';
import { YearCard } from './year-card.js';
import { rangeOf, type Row, yearlyChart } from './yearly-chart.js';

const columnsOf = (metric: Metric) => [
  ZONE_COLUMN,
  YEAR_COLUMN,
  ...['Mean', 'Min', 'Max'].map((title, index) =>
    numberColumn<Row>(title, metric.unit, 2, (row) => rangeOf(row, metric)[index]!),
  ),
  HOURS_COLUMN,
  DOUBT_COLUMN,
];

function ranking(all: Row[], metric: Metric) {
  const rows = all
    .filter((row) => meanOf(row, metric) !== null)
    .map((row) => ({ ...row, mean: meanOf(row, metric)! }))
    .sort((a, b) => (metric === CARBON ? a.mean - b.mean : b.mean - a.mean));
  const bars = rows.map(({ place, year, mean, doubt }) => ({
    label: `${rows.findIndex((row) => row.mean === mean) + 1}. ${place.name}`,
    value: mean,
    text: marked(fixed(mean, 1) + metric.suffix, doubt),
    tone: place.tone,
    tip: {
      title: `${place.name} (${place.id})`,
      unit: metric.unit,
      lines: [{ label: String(year), value: fixed(mean, 1), detail: doubt?.reason }],
    },
    open: () => go(viewAddress('zone', { zone: place.id, from: `${year}-01-01`, to: `${year}-12-31` })),
  }));
  return bars.length > 0 ? rankedBars(bars, metric.max) : 'No zone has a value.';
}

/** Query 1, for the reader's zones and then for all. */
export function Years() {
  const { figures, selection, address } = usePage();
  const places = figures.payload.places.map(
    (place) =>
      selection.find(({ id }) => id === place.id) ?? { ...place, label: place.name, tone: 'map-lake' },
  );
  const all = figures.rowsOfAll('query1_yearly', places);
  const years = [...new Set(all.map(({ year }) => year))].sort((a, b) => a - b);
  const year = years.find((each) => String(each) === address.year) ?? fullestYear(figures);
  return (
    <>
      <Section
        id="yearly"
        title="Year by year"
        lead="The solid mark is the year’s mean. The pale bar runs from its lowest hour to its highest."
      >
        <div class="cards">
          {selection.map((place) => (
            <YearCard place={place} />
          ))}
        </div>
        <MetricPair
          subject="year by year"
          rows={withDoubts(figures, figures.rowsOfAll('query1_yearly', selection))}
          drawingOf={yearlyChart}
          columnsOf={columnsOf}
        />
        <p class="note marks">{explainMarks()}</p>
      </Section>
      <Section id="zones" title="Zones ranked" lead="Every zone by its yearly mean, the cleanest first.">
        <Choice
          label="Year to rank"
          options={years.map((each) => [String(each), each])}
          chosen={year}
          onChoose={(each) => go({ year: String(each) })}
        />
        <MetricPair
          subject={`zones ranked in ${year}`}
          rows={withDoubts(
            figures,
            all.filter((row) => row.year === year),
          )}
          drawingOf={ranking}
          columnsOf={columnsOf}
          scrolls
        />
      </Section>
    </>
  );
}
