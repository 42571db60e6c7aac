import { test } from 'vitest';

export const WINDOWS = process.platform === 'win32';

/** Windows has no SIGSTOP, and any other signal from a process ends its target before a handler can run. */
export const testWithSignals = test.skipIf(WINDOWS);

/** The exit code of a program that stops cleanly on SIGTERM. */
export const CODE_AFTER_SIGTERM = WINDOWS ? null : 0;

/** The `signal ?? code` of a process that sent itself SIGKILL. */
export const KILLED = WINDOWS ? 1 : 'SIGKILL';
