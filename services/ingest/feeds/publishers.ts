import { eia } from './eia.js';
import { energyCharts } from './energy-charts.js';
import type { Feed } from './feed.js';
import { neso } from './neso.js';

export const FEEDS: readonly Feed[] = [energyCharts, neso, eia];
