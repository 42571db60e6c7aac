import type { ExpressionNode, Operation } from './nodes.js';

// A NaN is a null in gridlake, and a value to both engines. So it is made null wherever one can come about.

export const asDouble = (value: string | undefined): string => `CAST(${value} AS DOUBLE)`;

/** For DuckDB, which would compute the value again at each mention. */
export const once = (value: string, use: (name: string) => string): string =>
  `list_transform([${value}], lambda x: ${use('x')})[1]`;

export const nanAsNull = (double: string, spark: boolean): string =>
  spark ? `nanvl(${double}, NULL)` : `nullif(${double}, ${asDouble("'NaN'")})`;

/** For a value whose type only the engine knows. */
export const anyNanAsNull = (value: string): string =>
  `CASE WHEN lower(typeof(${value})) IN ('double', 'float') AND isnan(TRY_CAST(TRY_CAST(${value} AS STRING) AS DOUBLE)) THEN NULL ELSE ${value} END`;

export const isFiniteSql = (double: string): string => `abs(${double}) < ${asDouble("'Infinity'")}`;

const isPlainFactor = (node: ExpressionNode): boolean =>
  node.kind === 'literal' && Number.isFinite(node.value) && node.value !== 0;

/** For what makes a NaN of infinities, as their difference does. */
export const withoutNan = (operation: Operation): Operation => ({
  ...operation,
  sql(args, context) {
    const { spark, types, nodes } = context;
    const sql = operation.sql(args, context);
    if (!types.includes('double') || (operation.name !== 'mod' && nodes.some(isPlainFactor))) return sql;
    return spark || operation.role ? nanAsNull(sql, spark) : once(sql, (value) => nanAsNull(value, spark));
  },
});

/** Rounds the decimal that a double is written as, like Spark, so 1.005 is a half though its double is a little less. */
function roundDouble(value: string, places: number): string {
  const power = asDouble(`'1e${Math.abs(places)}'`);
  const [up, down] = places < 0 ? ['/', '*'] : ['*', '/'];
  return once(value, (x) => {
    const units = `floor(abs(${x}) ${up} ${power})`;
    const reachesHalf = `abs(${x}) >= (${units} + 0.5) ${down} ${power}`;
    const rounded = `sign(${x}) * (${units} + CAST(${reachesHalf} AS INT)) ${down} ${power} + 0`;
    return `CASE WHEN ${units} >= ${2 ** 52} OR ${units} ${down} ${power} = abs(${x}) THEN ${x} ELSE ${rounded} END`;
  });
}

function roundWhole(value: string, places: number): string {
  const unit = 10n ** BigInt(Math.min(-places, 20));
  return once(
    `CAST(${value} AS HUGEINT)`,
    (x) => `CAST(sign(${x}) * ((abs(${x}) + ${unit / 2n}) // ${unit}) * ${unit} AS BIGINT)`,
  );
}

export function roundTo(decimals: number): Operation {
  const places = Math.max(-308, Math.min(decimals, 308));
  return {
    name: 'round',
    takes: ['number'],
    gives: ([type]) => (type === 'int' ? 'int' : 'double'),
    sql([value], { spark, types: [type] }) {
      if (type !== 'int')
        return spark ? `round(${asDouble(value)}, ${places})` : roundDouble(asDouble(value), places);
      if (places >= 0) return value!;
      return spark ? `round(CAST(${value} AS BIGINT), ${places})` : roundWhole(value!, places);
    },
  };
}
