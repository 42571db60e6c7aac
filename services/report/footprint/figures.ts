import type { ProvenanceRecord } from '../../lake/provenance-record.js';

/** A row of `footprint`, under its label. */
export interface Figures {
  label: string;
  energy_kwh: number | null;
  unmatched_kwh: number;
  exported_kwh: number;
  emissions_kg: number | null;
  avg_carbon_intensity: number | null;
  cfe: number | null;
  annual_emissions_kg: number | null;
  missing_hours: number;
  self_consumed_kwh?: number;
  contract_kwh?: number;
  contract_matched_kwh?: number;
  hourly_cfe?: number | null;
  shift_saving_kg?: number | null;
  cost_eur?: number | null;
  intensity_basis?: 'hourly' | 'fixed' | 'mixed';
  compared_emissions_kg?: number | null;
  emissions_change_kg?: number | null;
}

export interface SiteFigures extends Figures {
  zone: string;
  /** Its first and last day. */
  period: string;
  timeZone: string;
  /** Energy in hours whose grid figure is an estimate, and in readings of over an hour. */
  estimatedKwh: number;
  spreadKwh: number;
  /** How its files were read. */
  reading: string[];
}

export interface FootprintData {
  subtitle: string;
  total: Figures;
  sites: SiteFigures[];
  zones: Figures[];
  step: 'month' | 'day';
  periods: Figures[];
  /** Of a lone site: the means of each local hour of the day. */
  meanDay?: { label: string; kw: number; intensity: number }[];
  comparedVersion?: number;
  basis: string[];
  warnings: string[];
  provenance: ProvenanceRecord;
  generated: boolean;
}
