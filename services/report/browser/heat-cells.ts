// The heat maps of 350 zones have 100,800 cells, so each is kept in 16 bits: tenths below 100, and then whole numbers.
const BLANK = 0xffff;
const TENTHS = 1000;

export function packCells(means: readonly (number | null)[]): string {
  const codes = means.map((mean) =>
    mean === null ? BLANK : Math.round(mean < 100 ? mean * 10 : mean - 100 + TENTHS),
  );
  return btoa(String.fromCharCode(...codes.flatMap((code) => [code >> 8, code & 0xff])));
}

export function unpackCells(text: string): (number | null)[] {
  const bytes = atob(text);
  return Array.from({ length: bytes.length / 2 }, (_, cell) => {
    const code = (bytes.charCodeAt(2 * cell) << 8) | bytes.charCodeAt(2 * cell + 1);
    return code === BLANK ? null : code < TENTHS ? code / 10 : code - TENTHS + 100;
  });
}
