import { Console } from 'node:console';
import { codeOf, type ErrorDetails, GridlakeError, messageOf } from './errors.js';

// What a user's function prints must not mix with the results.
globalThis.console = new Console(process.stderr);

export interface Call {
  module: string;
  name: string;
  input: unknown;
}

/** Errors travel as values: cloning drops their class, and a rejection then always means a crash. */
export type Reply =
  | { output: unknown }
  | { reason: string; details: ErrorDetails }
  | { message: string; stack?: string; code?: string };

export default async function answer({ module, name, input }: Call): Promise<Reply> {
  try {
    const tasks = (await import(module)) as Record<string, { run(input: unknown): Promise<unknown> }>;
    return { output: await tasks[name]!.run(input) };
  } catch (error) {
    if (error instanceof GridlakeError) return { reason: error.reason, details: error.details };
    return { message: messageOf(error), stack: (error as Error | null)?.stack, code: codeOf(error) };
  }
}
