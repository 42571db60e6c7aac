import { quoteName, quoteText } from '../../duckdb/quote.js';
import type { Dialect } from '../dataframe/to-sql.js';

export const DUCKDB: Dialect = {
  spark: false,
  name: quoteName,
  text: quoteText,
  timestamp: (epochMs) => `epoch_ms(${epochMs})`,
  udf: (udf, args) => `${quoteName(udf.call.name || 'udf')}(${args.join(', ')})`,
};
