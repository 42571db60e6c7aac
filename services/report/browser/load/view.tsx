import { useState } from 'preact/hooks';
import { go } from '../address.js';
import { useAnswer, usePage } from '../page.js';
import { Button, Choice, Warnings } from '../parts/controls.js';
import { ask, type Choice as Candidate, Refused } from '../source/server.js';
import { ZoneChoice, zoneOf } from '../zone/zone-choice.js';
import { type Footprint, FootprintResult } from './result.js';

interface Upload {
  file: File;
  /** Tells two drops of one file apart. */
  count: number;
  /** The reader's answers so far. */
  parameters: Candidate['parameters'];
}

/** It outlasts a visit to another view, and no reload. */
let kept: Upload | undefined;

/** The server cannot try a file's clock, since any would do. */
const clocksFor = (gridTimeZone: string): Candidate[] =>
  [...new Set([gridTimeZone, new Intl.DateTimeFormat().resolvedOptions().timeZone, 'UTC'])].map((tz) => ({
    label: tz,
    outcome:
      tz === gridTimeZone ? 'the zone’s own clock' : tz === 'UTC' ? 'no summer time' : 'this device’s clock',
    parameters: { tz: [tz] },
  }));

export function LoadView() {
  const page = usePage();
  const place = zoneOf(page);
  const [upload, setUpload] = useState(kept);
  const by = page.address.step === 'day' ? 'day' : 'month';
  const [isOver, setOver] = useState(false);
  const change = (next: Upload) => setUpload((kept = next));
  const take = (file: File | undefined) =>
    file && change({ file, count: (upload?.count ?? 0) + 1, parameters: {} });

  const { value, isWaiting } = useAnswer<{ footprint?: Footprint; refusal?: Refused }>(
    async (signal) => {
      if (!upload) return {};
      const parameters = { zone: place.id, name: upload.file.name, by, ...upload.parameters };
      return ask<Footprint>('api/footprint', parameters, { method: 'POST', body: upload.file, signal }).then(
        (footprint) => ({ footprint }),
        (refusal: Refused) => ({ refusal }),
      );
    },
    [upload, place.id, by],
  );

  if (!page.figures.payload.isServed)
    return (
      <section id="load">
        <h2>My load</h2>
        <p class="lead">
          A meter’s file is matched hour by hour with the lake, which this file cannot reach. Start{' '}
          <code>gridlake serve</code> and drop it on that page, or run{' '}
          <code>gridlake footprint meter.csv --zone {place.id} --html footprint.html</code>.
        </p>
      </section>
    );

  const { footprint, refusal } = value ?? {};
  const asksForClock = refusal?.choices.length === 0 && /as in tz /.test(refusal.message);
  const candidates = asksForClock ? clocksFor(page.figures.hoursOf(place.id)!.timeZone) : refusal?.choices;
  return (
    <section
      id="load"
      aria-busy={upload && isWaiting}
      onDragOver={(event) => (event.preventDefault(), setOver(true))}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => (event.preventDefault(), setOver(false), take(event.dataTransfer?.files[0]))}
    >
      <div class="heading">
        <h2>My load in {place.name}</h2>
        <ZoneChoice />
      </div>
      <label class={`drop ${isOver ? 'over' : ''} ${upload ? 'filled' : ''}`}>
        <b>{upload?.file.name ?? 'Drop a meter’s file here, or choose one'}</b>
        <span class="note">
          {upload
            ? 'Drop or choose another file.'
            : 'A table of times and energy or power, as your supplier or meter exports it.'}{' '}
          It goes to this server, which keeps none of it.
        </span>
        <input
          type="file"
          class="unseen"
          onChange={({ currentTarget }) => (take(currentTarget.files![0]), (currentTarget.value = ''))}
        />
      </label>
      <div role="status">
        {upload && isWaiting && <p class="note">Reading…</p>}
        <Warnings
          texts={[
            candidates?.length
              ? refusal!.message.replace(/To go on, .*/s, 'Choose below.')
              : refusal?.message,
          ]}
        />
      </div>
      {candidates && !isWaiting && (
        <div class="candidates">
          {candidates.map(({ label, outcome, parameters }) => (
            <Button
              onClick={() => change({ ...upload!, parameters: { ...upload!.parameters, ...parameters } })}
            >
              <b>{label}</b> <span class="note">{outcome}</span>
            </Button>
          ))}
        </div>
      )}
      {footprint && (
        <FootprintResult footprint={footprint} place={place}>
          <Choice
            label="Step"
            options={[
              ['By month', 'month'],
              ['By day', 'day'],
            ]}
            chosen={by}
            onChoose={(step) => go({ step })}
          />
        </FootprintResult>
      )}
    </section>
  );
}
