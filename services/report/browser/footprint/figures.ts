export interface Period {
  period: string;
  energy_kwh: number;
  unmatched_kwh: number;
  exported_kwh: number;
  emissions_kg: number | null;
  avg_carbon_intensity: number | null;
  cfe: number | null;
  flat_emissions_kg: number | null;
  shift_saving_kg?: number | null;
  cost_eur?: number | null;
}

export interface FootprintFigures {
  total: Period;
  step: 'month' | 'day';
  periods: Period[];
  /** The means of each local hour of the day. */
  day: { time: string; kw: number; intensity: number }[];
  warnings: string[];
}
