// The shape of a query for the plugin haohanyang-mongodb-datasource.
import type { Builder, Dataquery } from '@grafana/grafana-foundation-sdk/cog';
import { QueryVariableBuilder, VariableRefresh } from '@grafana/grafana-foundation-sdk/dashboard';

export const DATASOURCE = { type: 'haohanyang-mongodb-datasource', uid: 'gridlake' };

export interface Source {
  collection: string;
  /** The aggregation stages that choose and order the documents. */
  stages: object[];
}

/** Matches the choices of a variable. Its name must be no field's, or Grafana would replace `$field` too. */
export const chosen = (variable: string) => ({ $in: [`\${${variable}:doublequote}`] });

export const IN_TIME_RANGE = {
  $gte: { $date: { $numberLong: '${__from}' } },
  $lte: { $date: { $numberLong: '${__to}' } },
};

export function queryOf({ collection, stages }: Source, fields: Record<string, unknown>) {
  // Grafana puts the quotes around each choice.
  const queryText = JSON.stringify([...stages, { $project: { _id: 0, ...fields } }]).replace(
    /"(\$\{\w+:doublequote\})"/g,
    '$1',
  );
  return { refId: 'A', datasource: DATASOURCE, collection, queryLanguage: 'json', queryText };
}

export const targetOf = (source: Source, fields: Record<string, unknown>): Builder<Dataquery> => ({
  build: () => ({ ...queryOf(source, fields), _implementsDataqueryVariant() {} }),
});

/** `choice` gives each document's value and label. */
function variable(name: string, label: string, collection: string, choice: { value: string; text: unknown }) {
  const stages = [
    { $project: choice },
    { $group: { _id: '$value', text: { $max: '$text' } } },
    { $sort: { text: 1 } },
  ];
  return (
    new QueryVariableBuilder(name)
      .label(label)
      .datasource(DATASOURCE)
      .query(queryOf({ collection, stages }, { value: '$_id', text: 1 }))
      // So that a page opened before the first run has ended finds the choices when it refreshes.
      .refresh(VariableRefresh.OnTimeRangeChanged)
      .multi(true)
      .includeAll(true)
      .allowCustomValue(false)
      .current({ text: ['All'], value: ['$__all'] })
  );
}

export const zoneVariable = () =>
  variable('zones', 'Zone', 'query1_yearly', { value: '$zone', text: '$zone' });

export const countryVariable = () =>
  variable('countries', 'Country', 'plants_by_country', {
    value: '$country_code',
    text: { $ifNull: ['$country', '$country_code'] },
  });

/** A result's rows for the chosen zones. `_id` is a row's place in its result. */
export const ofZones = (collection: string, ...more: object[]): Source => ({
  collection,
  stages: [{ $match: { zone: chosen('zones') } }, { $sort: { _id: 1 } }, ...more],
});
