import { FUEL_BANDS, ORIGIN_TONES } from '../browser/fuels.js';

// Styles are strings because the build is plain `tsc`, which copies no other files.
// Charts read these variables too, so a colour is defined once.
const LIGHT = `
  color-scheme: light;
  --page: #f5f6f8; --panel: #ffffff; --raised: #eceff3; --line: #dde1e7; --grid: #ebeef2;
  --text: #17202b; --muted: #5a6675; --accent: #0b7568; --good: #12703f; --bad: #b0401c;
  --warning: #6b4400; --warning-fill: #ffedc2; --shadow: 0 8px 28px rgb(20 30 45 / 0.16);
  --series-0: #2a6fdb; --series-1: #e07b16; --series-2: #12997f; --series-3: #c8437e;
  --series-4: #7d5bd0; --series-5: #8f8a12; --series-6: #1b9fc4; --series-7: #8a5a44;
  --map-land: #e9ecf0; --map-lake: #b9c1cc;
  ${[...FUEL_BANDS, ...ORIGIN_TONES].map(({ tone, fill }) => `--${tone}: ${fill};`).join(' ')}
`;

const DARK = `
  color-scheme: dark;
  --page: #0f141a; --panel: #181f28; --raised: #252f3b; --line: #2e3947; --grid: #242d39;
  --text: #e8edf3; --muted: #9ba8b8; --accent: #4fd1bd; --good: #62d296; --bad: #ff9b78;
  --warning: #ffdf94; --warning-fill: #40300c; --shadow: 0 8px 28px rgb(0 0 0 / 0.55);
  --series-0: #67a2ff; --series-1: #ffa64d; --series-2: #3ecfae; --series-3: #f57fb0;
  --series-4: #b095f5; --series-5: #d3cd4f; --series-6: #62d3f0; --series-7: #cfa08a;
  --map-land: #252f3b; --map-lake: #566374;
  --fuel-coal: #76716f; --fuel-unknown: #c3cad3;
`;

export const THEME_STYLES = `
:root { ${LIGHT} }
:root[data-theme='dark'] { ${DARK} }
@media (prefers-color-scheme: dark) { :root:not([data-theme='light']) { ${DARK} } }
`;
