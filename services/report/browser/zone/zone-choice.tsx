import { go } from '../address.js';
import type { Place } from '../figures.js';
import { type Page, usePage } from '../page.js';
import { Choice, Warnings } from '../parts/controls.js';

/** For a view of one zone: that of the address, or else the first of the reader's. */
export function zoneOf({ figures, address, selection }: Page): Place {
  const id = [
    address.zone?.toUpperCase() ?? '',
    ...selection.map(({ id }) => id),
    ...Object.keys(figures.payload.hours),
  ].find((each) => figures.hoursOf(each))!;
  return figures.placeOf(id) ?? { id, name: id, hourly: true };
}

export function NoSuchZone() {
  const page = usePage();
  const [asked, shown] = [page.address.zone, zoneOf(page)];
  const isLacking = asked && asked.toUpperCase() !== shown.id;
  return (
    <Warnings
      texts={[isLacking ? `This report has no hours of ${asked}, so it shows ${shown.name}.` : undefined]}
    />
  );
}

/** Among the reader's zones. The search finds the others. */
export function ZoneChoice() {
  const page = usePage();
  const { id } = zoneOf(page);
  const options = page.selection
    .filter(({ hourly }) => hourly)
    .map((place) => [place.label, place.id] as const);
  return options.some(([, other]) => other !== id) ? (
    <Choice label="My zones" options={options} chosen={id} onChoose={(zone) => go({ zone })} />
  ) : null;
}
