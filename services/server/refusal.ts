import { z } from 'zod';

const OFFER = z.object({
  label: z.string(),
  outcome: z.string().describe('The total and the peak that it gives'),
  parameters: z.record(z.string(), z.array(z.string())).describe('Send the file again with these'),
});
export type Offer = z.infer<typeof OFFER>;

/** A request that gets no figures. Its message is written for the client, so it names no path. */
export class Refusal extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
    readonly choices?: Offer[],
  ) {
    super(message);
  }
}

/** What comes back from another thread or process. */
export type Outcome = { value: unknown } | Pick<Refusal, 'statusCode' | 'message' | 'choices'>;

export function valueOf<T>(outcome: Outcome): T {
  if ('value' in outcome) return outcome.value as T;
  throw new Refusal(outcome.statusCode, outcome.message, outcome.choices);
}

export const ERROR = z.object({
  status: z.literal('error'),
  code: z.int(),
  error: z.string(),
  message: z.string(),
  choices: z.array(OFFER).optional().describe("The ways to settle what a meter's file leaves in doubt"),
});

/** evcc shows only `error`, and the official SDK needs `message`. */
export const errorBody = ({ statusCode, message, choices }: Refusal): z.infer<typeof ERROR> => ({
  status: 'error',
  code: statusCode,
  error: message,
  message,
  choices,
});
