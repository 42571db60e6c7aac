import { board } from '../board.js';
import { type Field, share } from '../fields.js';
import { monthlyShares } from '../monthly-shares.js';
import { oneZoneVariable } from '../zones.js';

const panelOf = (title: string, value: Field) =>
  monthlyShares(title, {
    result: 'imports_by_origin',
    variable: 'traced_zone',
    band: { name: 'origin', label: 'Origin' },
    // The zone itself lies at the bottom.
    order: { $cond: [{ $eq: [{ $indexOfCP: ['$zone', '$origin'] }, 0] }, '', '$origin'] },
    value,
  })
    .noValue('No zone is traced. That takes a European zone such as SE')
    .span(24);

export const origins = board('origins', 'Imports by origin', [
  panelOf('Where the power was generated', share('supply_pct', 'Supply')),
  panelOf('Where the emissions were made', share('emissions_pct', 'Emissions')),
]).withVariable(oneZoneVariable('traced_zone', 'Origins of', { feed: { $regex: '^consumption:' } }));
