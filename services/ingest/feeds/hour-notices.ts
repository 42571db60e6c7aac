import type { Period } from '../../runtime/periods.js';
import { clockText } from '../../runtime/time-zone.js';
import { counted } from '../../runtime/words.js';

/** Gives one notice for all the hours that share a finding, and none for hours that were not asked for. */
export class HourNotices {
  private readonly findings = new Map<string, Set<number>>();

  constructor(
    private readonly zone: string,
    private readonly period: Period,
  ) {}

  add(hour: number, finding: string): void {
    if (hour < this.period.from || hour >= this.period.until) return;
    this.findings.set(finding, (this.findings.get(finding) ?? new Set<number>()).add(hour));
  }

  list(): string[] {
    return [...this.findings].map(([finding, hours]) => {
      const [first, last] = [Math.min(...hours), Math.max(...hours)].map(clockText);
      const when = hours.size === 1 ? `at ${first}` : `between ${first} and ${last}`;
      return `${this.zone}: ${finding} (${counted(hours.size, 'hour')} ${when} UTC).`;
    });
  }
}
