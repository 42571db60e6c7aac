// What each zone consumed on average in 2024. It stands in for a neighbour's hours where those are not known.

type Mean = readonly [direct: number, lifecycle: number, cfe: number, renewable: number];

// prettier-ignore
export const YEARLY_MEANS: Record<string, Mean | undefined> = {
  // The means of Electricity Maps' hourly release of 2025-04-03 (ODbL).
  AT: [95.7, 120, 87, 82.8], BE: [107, 149.5, 77.5, 34.9], CH: [15, 36.7, 97.7, 59.6],
  CZ: [436.1, 476.9, 56.5, 19.5], DE: [275.1, 332.5, 65.8, 60.9], ES: [88.3, 123.4, 81.5, 58.5],
  FI: [40.5, 72.7, 93.5, 55.5], FR: [16.5, 31.2, 96.4, 28.5], GB: [105.7, 162.6, 73.2, 54.1],
  IE: [330.3, 406.2, 43.9, 43], IT: [207.3, 270.2, 57.4, 49], NO: [8.6, 33.1, 98.1, 96.4],
  PL: [642.6, 703.2, 32.6, 31.3], SE: [3.7, 21.8, 99.6, 68.8], SI: [198.2, 223.5, 77.8, 49.9],
  // The year's mix in its open configuration, times the zone's factors there. Armenia's is of 2020, Ukraine's of 2022.
  AM: [172, 236, 54, 19], BA: [439, 482, 41, 38], BG: [323, 359, 65, 27], CY: [666, 861, 23, 23],
  DK: [91, 138, 86, 79], EE: [204, 259, 69, 54], 'GB-NIR': [216, 302, 46, 41], GE: [118, 173, 71, 69],
  GR: [309, 373, 50, 48], HR: [199, 244, 70, 58], HU: [209, 253, 71, 28], LT: [130, 179, 78, 68],
  LU: [193, 259, 74, 63], LV: [149, 205, 70, 63], MD: [301, 398, 24, 16], ME: [373, 417, 47, 45],
  MK: [408, 468, 34, 29], NL: [180, 249, 58, 54], PT: [59, 102, 86, 80], RO: [260, 302, 65, 42],
  RS: [463, 510, 37, 34], RU: [292, 367, 36, 18], SK: [160, 197, 74, 22], TR: [363, 425, 42, 42],
  UA: [195, 228, 70, 14], XK: [630, 689, 14, 12],
};
