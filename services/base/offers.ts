// A reader that is in doubt throws an error with choices. Each is tried before the user sees it, together with the
// answers to any question that follows from it, so that every command that is offered works.
import { type Choice, GridlakeError } from './errors.js';

/** Past these, more questions or a longer list would help nobody. */
const MOST_QUESTIONS = 4;
const MOST_OFFERS = 24;

export interface Trial<Result> {
  /** Does the work with these options added. It must change nothing. */
  attempt(this: void, more: Choice['options']): Promise<Result>;
  /** What tells one outcome from another, such as its total. */
  describe(this: void, result: Result): string;
  /** The command to type. */
  command(this: void, more: Choice['options']): string;
  /** How many attempts the input's size allows. */
  attempts: number;
}

/** A choice for each value of one option. */
export const choicesOf = (option: string, labels: Record<string, string>): Choice[] =>
  Object.entries(labels).map(([value, label]) => ({ label, options: { [option]: value } }));

/** A fix without the commands that `withOffers` added to it, which name the files. */
export const withoutCommands = (fix: string): string => fix.replace(/\. [^.\n]*:\n {2}.*/s, '');

/** The error, with the commands that get past it. If all choices meet one and the same fault, it is that fault. */
export async function withOffers<Result>(error: unknown, trial: Trial<Result>): Promise<unknown> {
  if (!(error instanceof GridlakeError) || !error.details.choices) return error;
  const offers: Choice[] = [];
  const failures: GridlakeError[] = [];
  const tried = new Set<string>();
  let isCutShort = false;

  async function follow(choices: Choice[], before: Choice[]): Promise<void> {
    for (const choice of choices) {
      const path = [...before, choice];
      const options = Object.assign({}, ...path.map((each) => each.options)) as Choice['options'];
      if (tried.has(JSON.stringify(options))) continue;
      isCutShort ||= tried.size >= trial.attempts || offers.length >= MOST_OFFERS;
      if (isCutShort) return;
      tried.add(JSON.stringify(options));
      try {
        const outcome = trial.describe(await trial.attempt(options));
        offers.push({ label: `${path.map(({ label }) => label).join(', ')}: ${outcome}`, options });
      } catch (failure) {
        if (!(failure instanceof GridlakeError)) throw failure;
        if (!failure.details.choices) failures.push(failure);
        else if (path.length < MOST_QUESTIONS) await follow(failure.details.choices, path);
      }
    }
  }
  await follow(error.details.choices, []);

  // Each order of a date's parts, say, meets the same fault at another time.
  const faults = new Set(failures.map(({ reason }) => reason.replace(/\d+/g, '')));
  if (offers.length === 0 && faults.size === 1) return failures[0];
  const list = offers.map(({ label, options }) => `\n  ${label}\n    ${trial.command(options)}`).join('');
  const heading = isCutShort ? 'Here are the first commands that work' : 'These commands work';
  const fix = `${error.details.fix}${list && `. ${heading}:${list}`}`;
  return new GridlakeError(error.reason, { ...error.details, fix, choices: offers });
}
