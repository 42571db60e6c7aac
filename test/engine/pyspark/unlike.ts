// How a case may differ from PySpark. `listed` is a phrase of its entry under "Unlike in Spark" in docs/dataframes.md.

/** gridlake gives what this other PySpark code gives. */
export const like = (listed, python) => ({ listed, python });

/** gridlake refuses what PySpark answers. */
export const refuses = (listed, error) => ({ listed, error });

/** Both refuse it. */
export const bothRefuse = (error) => ({ error });

export const NAN = 'A NaN is a null';
export const DOMAIN = 'outside its domain';
export const DIGITS = 'beyond 2^53';
export const SHAPE = 'too few or too many fields';
