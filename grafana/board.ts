import {
  DashboardBuilder,
  DashboardLinkBuilder,
  DashboardLinkType,
  TimePickerBuilder,
} from '@grafana/grafana-foundation-sdk/dashboard';
import { banner, type Panel } from './panels.js';

const TAG = 'gridlake';

const links = new DashboardLinkBuilder('Dashboards')
  .type(DashboardLinkType.Dashboards)
  .tags([TAG])
  .includeVars(true)
  .build();
// The SDK puts links in the controls menu, where Grafana 12.3 does not show a list of dashboards.
delete links.placement;

const origin = () =>
  banner(
    { collection: 'published', stages: [{ $sort: { generated: -1 } }, { $limit: 1 }] },
    { name: 'origin', label: 'Data', value: { $cond: ['$generated', 'sample', 'real'] } },
    {
      sample: {
        text: 'GENERATED SAMPLE: all figures are fictional. Put real files in ./data',
        color: 'orange',
      },
      real: {
        text: 'Real data. The Now dashboard credits each zone. Power plants: World Resources Institute',
        color: 'transparent',
      },
    },
  );

/** A dashboard that says at its top whether the data is real. Without `from`, its panels ignore the time range. */
export function board(
  name: string,
  title: string,
  panels: Panel[],
  from?: string,
  to = 'now',
): DashboardBuilder {
  const dashboard = new DashboardBuilder(title)
    .uid(`${TAG}-${name}`)
    .tags([TAG])
    .timezone('utc')
    .time({ from: from ?? 'now-1h', to })
    .timepicker(new TimePickerBuilder().hidden(from === undefined))
    .refresh('1m')
    .link({ build: () => links });
  [origin(), ...panels].forEach((panel, index) => dashboard.withPanel(panel.id(index + 1)));
  return dashboard;
}
