const [ON_DARK, ON_PALE] = ['#ffffff', '#111820'];

/** In the order of a stack, fossil fuels first. The themes and Grafana take their colours from here. */
export const FUEL_BANDS = [
  { id: 'coal', label: 'Coal', fill: '#5f5a58', ink: ON_DARK },
  { id: 'oil', label: 'Oil', fill: '#96603f', ink: ON_DARK },
  { id: 'gas', label: 'Gas', fill: '#e8915a', ink: ON_PALE },
  { id: 'nuclear', label: 'Nuclear', fill: '#8565c9', ink: ON_DARK },
  { id: 'hydro', label: 'Hydro', fill: '#2f76c9', ink: ON_DARK },
  { id: 'wind', label: 'Wind', fill: '#72cfd6', ink: ON_PALE },
  { id: 'solar', label: 'Solar', fill: '#f2cb45', ink: ON_PALE },
  { id: 'geothermal', label: 'Geothermal', fill: '#c2475f', ink: ON_DARK },
  { id: 'biomass', label: 'Biomass', fill: '#6db35f', ink: ON_PALE },
  { id: 'unknown', label: 'Unknown', fill: '#aab2bd', ink: ON_PALE },
].map((band) => ({ ...band, tone: `fuel-${band.id}` }));

/** Each far from its neighbours. They come again paler, and then darker. */
const ORIGIN_HUES = [218, 355, 165, 42, 275, 192, 18, 95, 320, 245];

export const ORIGIN_TONES = [52, 74, 34]
  .flatMap((lightness) => ORIGIN_HUES.map((hue) => `hsl(${hue}, 58%, ${lightness}%)`))
  .map((fill, index) => ({ tone: `origin-${index}`, fill }));
