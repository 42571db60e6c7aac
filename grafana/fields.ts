/** A field that a panel shows. */
export interface Field {
  name: string;
  label: string;
  /** One of Grafana's unit ids, or `suffix:` and any text. */
  unit?: string;
  decimals?: number;
  /** A MongoDB expression, where the documents have no such field. */
  value?: unknown;
}

export const projectionOf = (...fields: Field[]): Record<string, unknown> =>
  Object.fromEntries(fields.map(({ name, value = 1 }) => [name, value]));

export const intensity = (name: string, label: string): Field => ({
  name,
  label,
  unit: 'suffix:gCO₂eq/kWh',
  decimals: 1,
});
export const price = (name: string, label: string): Field => ({
  name,
  label,
  unit: 'suffix:EUR/MWh',
  decimals: 2,
});
export const share = (name: string, label: string): Field => ({ name, label, unit: 'percent', decimals: 1 });
/** Only this unit has separators, so any other goes in the label. */
export const count = (name: string, label: string): Field => ({ name, label, unit: 'locale', decimals: 0 });

/** `date` as a number, which an axis that fits its data needs. */
export const timeAxis = (label: string, format: string): Field => ({
  name: 'date',
  label,
  unit: `time:${format}`,
  value: { $toLong: '$date' },
});

export const HOUR = timeAxis('Hour (UTC)', 'D MMM YYYY HH:mm');

/** As text, since a bar chart takes its groups from a text field. */
export const YEAR: Field = { name: 'year', label: 'Year', value: { $toString: '$year' } };
export const MONTH: Field = {
  name: 'month',
  label: 'Month',
  value: { $dateToString: { date: '$date', format: '%Y-%m' } },
};
export const CARBON = intensity('avg_carbon_intensity', 'Carbon intensity');
export const CFE = share('avg_cfe', 'Carbon-free energy');
