/** JSON that the build makes with scripts/outlines.js. */
declare const OUTLINES: string;

export type Point = [east: number, north: number];
export type Box = [west: number, south: number, east: number, north: number];

export interface Outline {
  code: string;
  /** Of its largest piece, so that France is in Europe. */
  box: Box;
  centre: Point;
}

export const MAP_NAME = 'countries';

export const boxAround = (points: Point[]): Box =>
  [Math.min, Math.max].flatMap((edge) =>
    [0, 1].map((axis) => edge(...points.map((point) => point[axis]!))),
  ) as Box;

function ringOf(steps: number[]): Point[] {
  let [east, north] = [0, 0];
  return Array.from({ length: steps.length / 2 }, (_, at) => [
    (east += steps[2 * at]!),
    (north += steps[2 * at + 1]!),
  ]);
}

let outlines: Map<string, Outline> | undefined;

/** By country code. The first call gives the map to ECharts. */
export function loadOutlines(): Map<string, Outline> {
  if (outlines) return outlines;
  const countries = (JSON.parse(OUTLINES) as [string, number[][]][]).map(([code, rings]) => ({
    code,
    rings: rings.map(ringOf),
  }));
  window.echarts.registerMap(MAP_NAME, {
    type: 'FeatureCollection',
    features: countries.map(({ code, rings }) => ({
      type: 'Feature',
      properties: { name: code },
      geometry: { type: 'MultiPolygon', coordinates: rings.map((ring) => [ring]) },
    })),
  });
  outlines = new Map();
  for (const { code, rings } of countries) {
    const box = boxAround(rings[0]!);
    outlines.set(code, { code, box, centre: [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2] });
  }
  return outlines;
}

/** In the outlines' units: twentieths of a degree east, and a little more than that north. */
export const AREAS: Record<string, Box> = {
  Europe: [-500, 720, 720, 1850],
  Americas: [-3400, -1250, -650, 1850],
  Africa: [-520, -750, 1020, 720],
  'Asia-Pacific': [720, -1050, 3600, 1300],
};

export const liesIn = ({ centre: [east, north] }: Outline, box: Box): boolean =>
  east >= box[0] && north >= box[1] && east <= box[2] && north <= box[3];
