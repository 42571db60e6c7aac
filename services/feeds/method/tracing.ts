// Proportional sharing (Tranberg and others, 2019): what a country uses and exports has one mix, made of its
// generation G and its imports I. For any measure x, x_i (G_i + sum_j I_ij) - sum_j I_ij x_j = E_i.

/**
 * The part of the first country's supply that each country generated. `imports[i * n + j]` is what i takes from j.
 * All parts are 0 if no generation reaches it.
 */
export function originShares(generation: Float64Array, imports: Float64Array): Float64Array {
  const n = generation.length;
  // Power that no generator feeds, as around a loop of idle countries, has no mix and is left out.
  const isFed = generation.map((mw) => Number(mw > 0));
  for (let pass = 0; pass < n && isFed.includes(0); pass++)
    for (let at = 0; at < n * n; at++) if (imports[at]! > 0 && isFed[at % n]) isFed[Math.floor(at / n)] = 1;

  // The transposed system, since one row of the inverse is all that is wanted.
  const matrix = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    matrix[i * n + i] = isFed[i] ? generation[i]! : 1;
    for (let j = 0; j < n; j++) {
      if (!isFed[j]) continue;
      matrix[i * n + i]! += imports[i * n + j]!;
      matrix[j * n + i]! -= imports[i * n + j]!;
    }
  }
  // The diagonal dominates, so no rows need be exchanged.
  const weights = new Float64Array(n);
  weights[0] = 1;
  for (let pivot = 0; pivot < n; pivot++) {
    for (let row = pivot + 1; row < n; row++) {
      const times = matrix[row * n + pivot]! / matrix[pivot * n + pivot]!;
      if (times === 0) continue;
      for (let column = pivot; column < n; column++)
        matrix[row * n + column]! -= times * matrix[pivot * n + column]!;
      weights[row]! -= times * weights[pivot]!;
    }
  }
  for (let row = n - 1; row >= 0; row--) {
    for (let column = row + 1; column < n; column++)
      weights[row]! -= matrix[row * n + column]! * weights[column]!;
    weights[row]! /= matrix[row * n + row]!;
  }
  return weights.map((weight, country) => weight * generation[country]!);
}
