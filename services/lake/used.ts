import type { Manifest, ZoneSummary } from './manifest.js';

export interface HashedFile {
  name: string;
  /** Null for what cannot be read twice, such as a pipe or a download. */
  sha256: string | null;
}

/** What an answer rests on. It costs nothing until a file is written, whose provenance is made from it. */
export interface Used {
  /** Each version that was read, with its zones. --as-of is pinned to the first. */
  lakes: readonly { manifest: Manifest; zones: readonly ZoneSummary[] }[];
  /** Of data other than those zones' hours. */
  credits?: readonly string[];
  /** Files besides those that the command `reads`: a path, or a path as `name` with its hash. */
  inputs?: readonly (string | HashedFile)[];
  /** Options whose value would be another later, such as the time of asking. Undefined leaves one out. */
  pinned?: Record<string, string | number | Date | undefined>;
}

interface UsedGrid {
  manifest: Manifest;
  summary: ZoneSummary;
  dayAhead?: { prices?: { credit: string } };
}

/** The grids may be of several versions, and one may be given many times. */
export function usedGrids(grids: readonly UsedGrid[], credits: readonly string[] = []): Used {
  const versions = new Map(grids.map(({ manifest }) => [manifest.version, manifest]));
  const zonesAt = (version: number) =>
    new Map(
      grids
        .filter(({ manifest }) => manifest.version === version)
        .map((grid) => [grid.summary.zone, grid.summary]),
    );
  return {
    lakes: [...versions].map(([version, manifest]) => ({ manifest, zones: [...zonesAt(version).values()] })),
    credits: [...credits, ...grids.flatMap(({ dayAhead }) => dayAhead?.prices?.credit ?? [])],
  };
}
