import { useState } from 'preact/hooks';
import { go } from '../address.js';
import { useAnswer, usePage } from '../page.js';
import { Button, Choice, Select, Warnings } from '../parts/controls.js';
import { ask, type Choice as Candidate, Refused } from '../source/server.js';
import { NoSuchZone, ZoneChoice, zoneOf } from '../zone/zone-choice.js';
import { type Footprint, FootprintResult } from './result.js';

interface Upload {
  file: File;
  /** The reader's, so far. A clock was chosen for one zone, and is asked for again in another. */
  answers: (Candidate & { zone?: string })[];
}

/** Above the server's limit, so there is no need to copy more. */
const MOST_COPIED = 50e6;

/** A browser will not send a file that was saved again after it was chosen. */
const copyOf = async (file: File): Promise<File> =>
  file.size > MOST_COPIED ? file : new File([await file.arrayBuffer()], file.name);

/** It outlasts a visit to another view, and no reload. */
let kept: Upload | undefined;

const clockAnswer = (tz: string, outcome = '') => ({ label: tz, outcome, parameters: { tz: [tz] } });

/** The server cannot try a file's clock, since any would do. */
const clocksFor = (gridTimeZone: string): Candidate[] =>
  [...new Set([gridTimeZone, new Intl.DateTimeFormat().resolvedOptions().timeZone, 'UTC'])].map((tz) =>
    clockAnswer(
      tz,
      tz === gridTimeZone ? 'the zone’s own clock' : tz === 'UTC' ? 'no summer time' : 'this device’s clock',
    ),
  );

export function LoadView() {
  const page = usePage();
  const place = zoneOf(page);
  const [upload, setUpload] = useState(kept);
  const by = page.address.step === 'day' ? 'day' : 'month';
  const [isOver, setOver] = useState(false);
  const change = (next: Upload) => setUpload((kept = next));
  const take = (file: File | undefined) =>
    void (file && copyOf(file).then((copy) => change({ file: copy, answers: [] })));
  const answers = upload?.answers.filter(({ zone = place.id }) => zone === place.id) ?? [];
  const answer = (chosen: Candidate) =>
    change({ ...upload!, answers: [...answers, { ...chosen, zone: chosen.parameters.tz && place.id }] });

  const { value, isWaiting } = useAnswer<{ of?: unknown[]; footprint?: Footprint; refusal?: Refused }>(
    async (signal) => {
      if (!upload) return {};
      const given = Object.fromEntries(answers.flatMap(({ parameters }) => Object.entries(parameters)));
      const parameters = { zone: place.id, name: upload.file.name, by, ...given };
      const of = [upload, place.id];
      return ask<Footprint>('api/footprint', parameters, { method: 'POST', body: upload.file, signal }).then(
        (footprint) => ({ of, footprint }),
        (refusal: Refused) => ({ of, refusal }),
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

  // While it waits, the figures of another file or zone must not stand under this one's name.
  const { footprint, refusal } = value?.of?.[0] === upload && value?.of?.[1] === place.id ? value : {};
  const asksForClock = refusal?.choices.length === 0 && /\btz\b/.test(refusal.message);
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
      <NoSuchZone />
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
          {candidates.map((each) => (
            <Button onClick={() => answer(each)}>
              <b>{each.label}</b> <span class="note">{each.outcome}</span>
            </Button>
          ))}
          {asksForClock && (
            <Select
              label="Another clock"
              options={['', ...Intl.supportedValuesOf('timeZone')].map((tz) => [tz, tz])}
              chosen=""
              onChoose={(tz) => answer(clockAnswer(tz))}
            />
          )}
        </div>
      )}
      {answers.length > 0 && (
        <p class="note answers">
          You chose {answers.map(({ label }) => label).join(', then ')}.{' '}
          <Button onClick={() => change({ ...upload!, answers: [] })}>Choose again</Button>
        </p>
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
