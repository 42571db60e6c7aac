/** NESO's factor for coal, its highest, is 937. */
export const HIGHEST_INTENSITY = 1000;
