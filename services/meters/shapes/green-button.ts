import { Parser } from 'saxen';
import { GridlakeError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { addToGroup } from '../../base/group-by.js';
import { GET_IT_AGAIN, tooLarge } from '../../table/refusals.js';
import type { Unit } from '../meter-options.js';
import { exactSeries, type Series } from '../series.js';
import { unitIn } from '../units.js';
import type { Topic } from '../vocabulary.js';

// The codes of the ESPI schema.
const UNITS: Record<string, Unit> = { 72: 'Wh', 38: 'W' };
const FLOWS: Record<string, Topic> = { 1: 'import', 4: 'net', 19: 'export' };
const RUNNING_TOTALS = ['1', '3', '9'];

type Fields = Record<string, string | undefined>;

interface Entry {
  kind?: string;
  links: { rel?: string; href?: string }[];
  fields: Fields;
  readings: Fields[];
}

const refuse = (reason: string) => new GridlakeError(reason, { fix: GET_IT_AGAIN });
const localName = (tag: string): string => tag.slice(tag.indexOf(':') + 1);

/** The parser knows no entities, so none can be expanded. */
function entriesOf(xml: string): Entry[] {
  const entries: Entry[] = [];
  const path: string[] = [];
  let entry: Entry = { links: [], fields: {}, readings: [] };
  const parser = new Parser();
  parser.on('openTag', (tag, attributes) => {
    const name = localName(tag);
    if (path.at(-1) === 'content') entry.kind ??= name;
    if (path.push(name) > LIMITS.xmlDepth)
      throw refuse(`the XML is nested deeper than the limit of ${LIMITS.xmlDepth}`);
    if (name === 'entry') entries.push((entry = { links: [], fields: {}, readings: [] }));
    if (name === 'link') entry.links.push(attributes());
    if (name === 'IntervalReading') entry.readings.push({});
  });
  parser.on('closeTag', () => path.pop());
  parser.on('text', (text) => {
    const fields = path.includes('IntervalReading') ? entry.readings.at(-1)! : entry.fields;
    if (text.trim() !== '') fields[path.at(-1)!] = text.trim();
  });
  parser.on('attention', () => {
    throw new GridlakeError('the XML declares a document type or entities, which are not read', {
      fix: 'remove the declaration',
    });
  });
  parser.on('error', ({ message }) => {
    throw refuse(`the XML is damaged or cut short (${message.split('\n')[0]})`);
  });
  parser.parse(xml);
  if (path.length > 0) throw refuse('the XML is cut short');
  return entries;
}

const hrefs = ({ links }: Entry, ...rels: string[]): string[] =>
  links.flatMap(({ rel = '', href }) => (href && rels.includes(rel) ? [href] : []));

/** Whether `from` links to `to`, or holds it under its own address. */
const leadsTo = (from: Entry, to: Entry): boolean =>
  hrefs(to, 'self', 'up').some(
    (href) =>
      hrefs(from, 'related').includes(href) || hrefs(from, 'self').some((own) => href.startsWith(`${own}/`)),
  );

/** Some utilities have no ReadingType, and describe the readings in their block. */
function typeInBlock({
  fields: { unitOfMeasure, secondsPerInterval, serviceType },
}: Entry): Fields | undefined {
  const commodity = /^(ele.*)?$/i.test(serviceType ?? '') ? undefined : '7';
  return unitOfMeasure ? { unitOfMeasure, intervalLength: secondsPerInterval, commodity } : undefined;
}

/** Green Button XML: blocks of readings belong to a MeterReading, whose ReadingType has the unit and direction. */
export function readGreenButton(text: Buffer): Series[] {
  if (text.length > LIMITS.xmlBytes) throw tooLarge('the XML', LIMITS.xmlBytes);
  const entries = entriesOf(text.toString());
  function only(kind: string, isLinked: (entry: Entry) => boolean): Entry | undefined {
    const all = entries.filter((entry) => entry.kind === kind);
    return all.length === 1 ? all[0] : all.find(isLinked);
  }
  const blocksOf = new Map<Entry | undefined, Entry[]>();
  for (const block of entries.filter(({ readings }) => readings.length > 0)) {
    const isAlike = ({ fields }: Entry) =>
      ['unitOfMeasure', 'secondsPerInterval', 'serviceType', 'servicePointId'].every(
        (name) => fields[name] === block.fields[name],
      );
    const owner =
      only('MeterReading', (reading) => leadsTo(reading, block)) ??
      (typeInBlock(block) && entries.find(isAlike));
    addToGroup(blocksOf, owner, block);
  }
  return [...blocksOf].map(([owner, blocks], index) => {
    const type =
      only('ReadingType', (each) => owner !== undefined && leadsTo(owner, each))?.fields ??
      typeInBlock(blocks[0]!);
    if (!type) throw refuse('some readings are linked to no ReadingType, which would give their unit');
    const point = only('UsagePoint', (each) => owner !== undefined && leadsTo(each, owner));
    const unit = UNITS[type.uom ?? ''] ?? unitIn(type.unitOfMeasure ?? '');
    const topics = new Set<Topic>([FLOWS[type.flowDirection ?? '1'] ?? 'amount']);
    if ((point?.fields.kind ?? '0') !== '0' || ['7', '169'].includes(type.commodity ?? type.uom ?? ''))
      topics.add('otherFuel');
    else if (!unit) topics.add('notEnergy');
    if (RUNNING_TOTALS.includes(type.accumulationBehaviour ?? '')) topics.add('register');
    const scale = 10 ** Number(type.powerOfTenMultiplier ?? 0);
    const rows = blocks
      .flatMap(({ readings }) => readings)
      .map(({ start, duration = type.intervalLength, value }, at) => {
        const row = {
          start: Number(start) * 1000,
          length: Number(duration) * 1000,
          value: Number(value) * scale,
          line: at + 1,
        };
        if (Math.abs(row.start) < 1e13 && Number.isFinite(row.length + (value === undefined ? 0 : row.value)))
          return row;
        throw refuse(`IntervalReading ${at + 1} has a start, duration or value that is not a number`);
      });
    const meter = point ? hrefs(point, 'self')[0]?.split('/').at(-1) : owner?.fields.servicePointId;
    return exactSeries(
      { column: `MeterReading ${index + 1}`, meter, topics, unitTexts: unit ? [unit] : [] },
      rows,
    );
  });
}
