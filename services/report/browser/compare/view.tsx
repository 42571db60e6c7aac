import { go } from '../address.js';
import { usePage } from '../page.js';
import { Choice, Swatch } from '../parts/controls.js';
import { paint, select, without } from '../selection.js';
import { Day } from './day.js';
import { Months } from './months.js';
import { Plants } from './plants.js';
import { Years } from './years.js';

const PARTS = [
  { id: 'years', title: 'Years', needs: 'query1_yearly', Part: Years },
  { id: 'months', title: 'Months', needs: 'query2_monthly', Part: Months },
  { id: 'day', title: 'Time of day', needs: 'query2_monthly', Part: Day },
  { id: 'plants', title: 'Plants', needs: 'plants_by_fuel', Part: Plants },
] as const;

export function CompareView() {
  const { figures, address, selection } = usePage();
  const parts = PARTS.filter(({ needs }) => figures.has(needs));
  const { id, Part } = parts.find((part) => part.id === address.part) ?? parts[0]!;
  return (
    <>
      <div class="heading">
        <div class="chips" role="group" aria-label="My zones to compare">
          {selection.map((place) => (
            <button
              type="button"
              aria-label={`Remove ${place.label}`}
              onClick={() => select(without(selection, place))}
            >
              <Swatch color={paint(place)} />
              <span class="name">{place.label}</span>
            </button>
          ))}
        </div>
        <Choice<string>
          label="What to compare"
          options={parts.map((part) => [part.title, part.id])}
          chosen={id}
          onChoose={(part) => go({ part })}
        />
      </div>
      <Part />
      <p class="note marks">
        {figures.payload.isServed ? (
          <a href="bench.html">Which file format and API are fastest?</a>
        ) : (
          'gridlake bench compares the file formats and the APIs.'
        )}
      </p>
    </>
  );
}
