// The report's map: Natural Earth's countries, simplified and projected once, so that the page needs no code for either.
import { createRequire } from 'node:module';
import { geoPath, geoProjection } from 'd3-geo';
import { iso31661NumericToAlpha2 } from 'iso-3166';
import { feature } from 'topojson-client';
import { presimplify, simplify } from 'topojson-simplify';

/** A twentieth of a degree of longitude is one unit. */
const SCALE = 3600 / Math.PI;
/** In square degrees: a corner that cuts off less than this is dropped. */
const LEAST_CORNER = 0.008;
/** In square units: a smaller island is dropped, unless it is its country's largest. */
const LEAST_ISLAND = 40;

// Miller's cylinder keeps north up and shapes familiar, whichever part is shown.
const miller = geoProjection((east, north) => [east, 1.25 * Math.log(Math.tan(Math.PI / 4 + 0.4 * north))])
  .scale(SCALE)
  .translate([0, 0])
  .precision(0);

function ringsOf(country) {
  const rings = [];
  const lineTo = (x, y) => rings.at(-1).push([Math.round(x), Math.round(-y)]);
  geoPath(miller, { moveTo: (x, y) => (rings.push([]), lineTo(x, y)), lineTo, closePath() {} })(country);
  return rings;
}

const areaOf = (ring) =>
  Math.abs(ring.reduce((sum, [x, y], at) => sum + x * ring.at(at - 1)[1] - y * ring.at(at - 1)[0], 0)) / 2;

const stepsOf = (ring) =>
  ring.flatMap(([x, y], at) => (at ? [x - ring[at - 1][0], y - ring[at - 1][1]] : [x, y]));

/** Each country's code, or its name if it has none, with its rings as steps east and north. The largest come first. */
export function outlines() {
  const world = simplify(
    presimplify(createRequire(import.meta.url)('world-atlas/countries-50m.json')),
    LEAST_CORNER,
  );
  const countries = new Map();
  for (const country of feature(world, world.objects.countries).features) {
    const { name } = country.properties;
    const code = name === 'Kosovo' ? 'XK' : (iso31661NumericToAlpha2[country.id] ?? name);
    if (code !== 'AQ') countries.set(code, [...(countries.get(code) ?? []), ...ringsOf(country)]);
  }
  return [...countries]
    .map(([code, rings]) => [code, rings.sort((a, b) => areaOf(b) - areaOf(a))])
    .sort(([, [a]], [, [b]]) => areaOf(b) - areaOf(a))
    .map(([code, rings]) => [
      code,
      rings.filter((ring, at) => at === 0 || areaOf(ring) >= LEAST_ISLAND).map(stepsOf),
    ]);
}
