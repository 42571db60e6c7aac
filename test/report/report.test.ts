import { describe, expect, test } from 'vitest';
import { renderReport } from '../../dist/services/report/report.js';
import { reportData } from '../support/report-data.js';

const source = (origin) => ({
  origin,
  dataset: 'electricity',
  rows: 8760,
  ingestedAt: '2025-05-01T10:00:00Z',
});

describe('the sources', () => {
  test('are credited, for the datasets that the lake holds', async () => {
    const both = renderReport(reportData());
    expect(both).toMatch(/Electricity Maps.*ODbL.*World\s+Resources\s+Institute.*CC BY 4\.0/s);
    expect(both).not.toContain('Generated sample');
    expect(renderReport(reportData({ plants: false }))).not.toContain('Enipedia');
  });

  test('of a generated lake name no publisher', async () => {
    const html = renderReport(reportData({ generated: true }));
    expect(html).toContain('<title>Grid carbon report (generated sample)</title>');
    expect(html).not.toMatch(/Electricity\s*Maps|Enipedia|ODbL|CC BY/i);
  });

  test('show names and URLs, and no folder or query', async () => {
    const data = reportData();
    data.manifest.sources = [
      '/home/private/Downloads/a.csv',
      'C:\\Users\\private\\b.csv',
      '/home/private!/c.zip!d.csv',
      'https://example.org/data/e.zip?key=private!f.csv',
    ].map(source);
    const html = renderReport(data);
    expect([...html.matchAll(/<tr><td>(.*?)</g)].map((match) => match[1])).toEqual([
      'a.csv',
      'b.csv',
      'c.zip!d.csv',
      'https://example.org/data/e.zip!f.csv',
    ]);
    expect(html).not.toContain(process.cwd());
  });
});

test("carries the chart library's licence and notice", async () => {
  expect(renderReport(reportData())).toMatch(/Copyright \S+ The Apache Software Foundation.*LICENSE-2\.0/s);
});

test('350 zones add less than a megabyte, besides the hours of 30', async () => {
  const [small, large] = await Promise.all([2, 350].map((zones) => renderReport(reportData({ zones }))));
  expect(large.length - small.length).toBeLessThan(1e6);
});
