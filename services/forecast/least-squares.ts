/**
 * Rows of `width` numbers, one after another, of which the last is the one to explain. Their weighted products are all
 * that a least-squares fit needs, and those of several sets of rows can be added up.
 */
export function productsOf(
  rows: Float64Array,
  width: number,
  weights: Float64Array,
  from: number,
  until: number,
): Float64Array {
  const products = new Float64Array(width * width);
  // Four rows at a time, which takes half as long. Past the end the last row is repeated with no weight.
  for (let row = from; row < until; row += 4) {
    const last = until - 1;
    const a = row * width;
    const b = Math.min(row + 1, last) * width;
    const c = Math.min(row + 2, last) * width;
    const d = Math.min(row + 3, last) * width;
    const weightA = weights[row]!;
    const weightB = row + 1 < until ? weights[row + 1]! : 0;
    const weightC = row + 2 < until ? weights[row + 2]! : 0;
    const weightD = row + 3 < until ? weights[row + 3]! : 0;
    for (let i = 0; i < width; i++) {
      const ai = weightA * rows[a + i]!;
      const bi = weightB * rows[b + i]!;
      const ci = weightC * rows[c + i]!;
      const di = weightD * rows[d + i]!;
      for (let j = 0, cell = i * width; j <= i; j++, cell++)
        products[cell]! += ai * rows[a + j]! + bi * rows[b + j]! + ci * rows[c + j]! + di * rows[d + j]!;
    }
  }
  return products;
}

export function sumOf(products: readonly Float64Array[], factors?: readonly number[]): Float64Array {
  const sum = new Float64Array(products[0]!.length);
  for (let index = 0; index < products.length; index++) {
    const [term, factor] = [products[index]!, factors?.[index] ?? 1];
    for (let cell = 0; cell < sum.length; cell++) sum[cell]! += factor * term[cell]!;
  }
  return sum;
}

/** Ridge regression by Cholesky's method. `ridge` is relative to each column's own size, so units do not matter. */
export function solve(products: Float64Array, width: number, ridge: number): Float64Array {
  const size = width - 1;
  const lower = products.slice();
  for (let i = 0; i < width; i++) {
    for (let j = 0; j <= i && j < size; j++) {
      let sum = lower[i * width + j]!;
      if (i === j) sum += sum * ridge + 1e-9;
      for (let k = 0; k < j; k++) sum -= lower[i * width + k]! * lower[j * width + k]!;
      lower[i * width + j] = i === j ? Math.sqrt(sum) : sum / lower[j * width + j]!;
    }
  }
  const coefficients = lower.slice(size * width, size * width + size);
  for (let i = size - 1; i >= 0; i--) {
    for (let k = i + 1; k < size; k++) coefficients[i]! -= lower[k * width + i]! * coefficients[k]!;
    coefficients[i]! /= lower[i * width + i]!;
  }
  return coefficients;
}

/** What the coefficients make of the row that starts at `offset`. */
export function explained(rows: Float64Array, offset: number, coefficients: Float64Array): number {
  let sum = 0;
  for (let column = 0; column < coefficients.length; column++)
    sum += rows[offset + column]! * coefficients[column]!;
  return sum;
}

/** What they leave of its last number. */
export const residual = (rows: Float64Array, offset: number, coefficients: Float64Array): number =>
  rows[offset + coefficients.length]! - explained(rows, offset, coefficients);

export function largestOf(rows: Float64Array, width: number): Float64Array {
  const largest = new Float64Array(width);
  for (let offset = 0; offset < rows.length; offset += width) {
    for (let column = 0; column < width; column++) {
      const size = Math.abs(rows[offset + column]!);
      if (size > largest[column]!) largest[column] = size;
    }
  }
  return largest;
}

/** A fit is trusted up to this many times the largest value that a feature has had. */
const REACH = 2;

/** What the coefficients make of a new row. A line drawn far beyond its examples can go anywhere, so there it fades. */
export function withinReach(row: Float64Array, coefficients: Float64Array, largest: Float64Array): number {
  let novelty = 1;
  for (let feature = 0; feature < coefficients.length; feature++)
    novelty = Math.max(novelty, Math.abs(row[feature]!) / (REACH * largest[feature]! + 1e-9));
  return explained(row, 0, coefficients) / novelty ** 2;
}

/** Errors beyond this share of the mean error count by their size and not by its square. */
const HUBER = 0.5;

/** The weights that turn least squares into Huber's robust loss, near these coefficients. */
export function robustWeights(
  rows: Float64Array,
  width: number,
  weights: Float64Array,
  coefficients: Float64Array,
): Float64Array {
  const sizes = new Float64Array(weights.length);
  let sum = 0;
  let total = 0;
  for (let row = 0; row < weights.length; row++) {
    sizes[row] = Math.abs(residual(rows, row * width, coefficients));
    sum += weights[row]! * sizes[row]!;
    total += weights[row]!;
  }
  const limit = (HUBER * sum) / total;
  for (let row = 0; row < weights.length; row++)
    sizes[row] = weights[row]! * (sizes[row]! > limit ? limit / sizes[row]! : 1);
  return sizes;
}
