import { GridlakeError } from '../base/errors.js';
import { listed, shellWord } from '../base/words.js';
import { quoted } from '../table/refusals.js';
import { isElectricity } from './ranks.js';
import type { Series, Source } from './series.js';
import { isNamed } from './words.js';

/** Leaves out all but one meter's series in every source, unless they are to be added up. */
export function keepOneMeter(sources: Source[], wanted: string | undefined): void {
  const candidates = sources.flatMap(({ series }) => series).filter(({ leftOut }) => !leftOut);
  const all = candidates.filter(isElectricity);
  const meters = [...new Set(all.flatMap(({ meter }) => meter ?? []))];
  const isWanted = ({ meter, labels }: Series) =>
    isNamed(meter ?? '', wanted) || labels.some((label) => isNamed(label, wanted));
  if (wanted === undefined ? meters.length < 2 : all.some(isWanted)) {
    if (wanted !== undefined)
      for (const series of candidates)
        if (!isWanted(series)) series.leftOut = `not of --meter ${shellWord(wanted)}`;
    return;
  }
  if (wanted === 'all') return;
  const reason =
    wanted === undefined ? `there are ${meters.length} meters` : `there is no meter ${quoted(wanted)}`;
  throw new GridlakeError(
    meters[0] ? `${reason}: ${wanted === undefined ? '' : 'only '}${listed(meters.map(quoted), 30)}` : reason,
    {
      file: sources[0]!.file,
      fix: meters[0]
        ? `add them up with --meter all, or choose one, as in --meter ${shellWord(meters[0])}`
        : 'leave out --meter',
    },
  );
}
