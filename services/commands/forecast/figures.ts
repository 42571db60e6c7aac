// The columns that `when` and its backtest share.
import type { Row, Schema } from '../../base/columns/schema.js';

/** The means of a load, and of the same load from its earliest start. NaN stands for unknown. */
export interface Means {
  intensity: number;
  nowIntensity: number;
  price: number;
  nowPrice: number;
}

// prettier-ignore
export const carbonColumns = (kw: number | undefined, figure: 'double' | 'double?'): Schema => ({
  carbon_intensity: figure, now_carbon_intensity: figure, saving_pct: figure,
  ...(kw !== undefined && { energy_kwh: 'double', emissions_kg: figure, saving_kg: figure }),
});

export const priceColumns = (kw: number | undefined): Schema => ({
  price_eur_mwh: 'double?',
  now_price_eur_mwh: 'double?',
  ...(kw !== undefined && { cost_eur: 'double?' }),
});

const orBlank = (value: number): number | null => (Number.isNaN(value) ? null : value);

export const carbonCells = ({ intensity, nowIntensity }: Means, kwh: number | undefined): Row => ({
  carbon_intensity: orBlank(intensity),
  now_carbon_intensity: orBlank(nowIntensity),
  saving_pct: orBlank(nowIntensity === 0 ? 0 : (100 * (nowIntensity - intensity)) / nowIntensity),
  ...(kwh !== undefined && {
    energy_kwh: kwh,
    emissions_kg: orBlank((kwh * intensity) / 1000),
    saving_kg: orBlank((kwh * (nowIntensity - intensity)) / 1000),
  }),
});

export const priceCells = ({ price, nowPrice }: Means, kwh: number | undefined): Row => ({
  price_eur_mwh: orBlank(price),
  now_price_eur_mwh: orBlank(nowPrice),
  ...(kwh !== undefined && { cost_eur: orBlank((kwh * price) / 1000) }),
});
