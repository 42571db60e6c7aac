// The shape of a query for the plugin haohanyang-mongodb-datasource.
import type { Builder, Dataquery } from '@grafana/grafana-foundation-sdk/cog';
import { QueryVariableBuilder, VariableRefresh } from '@grafana/grafana-foundation-sdk/dashboard';

export const DATASOURCE = { type: 'haohanyang-mongodb-datasource', uid: 'gridlake' };

export interface Source {
  collection: string;
  /** The aggregation stages that choose and order the documents. */
  stages: object[];
}

/** A variable's name must be no field's, or Grafana would replace `$field` too. */
export const choicesOf = (variable: string) => [`\${${variable}:doublequote}`];

export const chosen = (variable: string) => ({ $in: choicesOf(variable) });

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

/** The source gives each choice's `value` and `text`. */
export const variable = (
  name: string,
  label: string,
  initial: { value: string; text: string },
  source: Source,
) =>
  new QueryVariableBuilder(name)
    .label(label)
    .datasource(DATASOURCE)
    .query(queryOf(source, { value: 1, text: 1 }))
    // So that a page opened before the first run has ended finds the choices when it refreshes.
    .refresh(VariableRefresh.OnTimeRangeChanged)
    .multi(true)
    .includeAll(true)
    .allowCustomValue(false)
    .current({ text: [initial.text], value: [initial.value] });

const ALL = { value: '$__all', text: 'All' };

export const countryVariable = () =>
  variable('countries', 'Country', ALL, {
    collection: 'plants_by_country',
    stages: [
      { $project: { value: '$country_code', text: { $ifNull: ['$country', '$country_code'] } } },
      { $sort: { text: 1 } },
    ],
  });
