import { isZoneId } from './datasets.js';
import { GridlakeError, wrongCall } from '../base/errors.js';
import { listed } from '../base/words.js';

interface NamedZone {
  zone: string;
  name: string | null;
}

const folded = (text: string): string => text.trim().normalize('NFD').replace(/\p{M}/gu, '').toUpperCase();

/** The id of the zone with this id or else this name, in any case. Undefined if there is none. */
export function findZone(known: readonly NamedZone[], given: string): string | undefined {
  const id = given.trim().toUpperCase();
  if (known.some(({ zone }) => zone === id)) return id;
  const ids = known.filter(({ name }) => name && folded(name) === folded(given)).map(({ zone }) => zone);
  if (ids.length <= 1) return ids[0];
  throw wrongCall(
    `"${given}" is the name of ${ids.length} zones`,
    `use the id of the one you mean: ${listed(ids, 30)}`,
  );
}

/** The ids, sorted and each once, or undefined for every zone. A lake with no zones is refused elsewhere. */
export function resolveZones(
  known: readonly NamedZone[],
  given: readonly string[] = [],
): string[] | undefined {
  const ids = given.map((each) => {
    const id = known.length === 0 ? each.toUpperCase() : findZone(known, each);
    if (id !== undefined) return id;
    const choices = listed(
      known.map(({ zone }) => zone),
      30,
    );
    throw new GridlakeError(`the lake has no zone "${asIdIfOne(each)}"`, {
      fix: `use one of ${choices}, or a name that \`gridlake status\` shows`,
    });
  });
  return ids.length > 0 ? [...new Set(ids)].sort() : undefined;
}

export const asIdIfOne = (text: string): string => (isZoneId(text.toUpperCase()) ? text.toUpperCase() : text);

/** What `askVersion` is to rebuild. A name does not tell its country, so with one it is everything. */
export function zonesToRead(given: readonly string[] | undefined): string[] | undefined {
  const ids = given?.map(asIdIfOne);
  return ids?.every(isZoneId) ? ids : undefined;
}
