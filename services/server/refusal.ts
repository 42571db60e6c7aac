import { z } from 'zod';

/** A request that gets no figures. Its message is written for the client, so it names no path. */
export class Refusal extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
  }
}

export const ERROR = z.object({
  status: z.literal('error'),
  code: z.int(),
  error: z.string(),
  message: z.string(),
});

/** evcc shows only `error`, and the official SDK needs `message`. */
export const errorBody = ({ statusCode, message }: Refusal): z.infer<typeof ERROR> => ({
  status: 'error',
  code: statusCode,
  error: message,
  message,
});
