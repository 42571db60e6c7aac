// A message suggests a command without settings: in backticks, or from a colon or an indent to the end of the line. They
// are added as it is handed to whoever made the call, so that no page, run record or HTTP answer has them.
import { isAddress, withoutSecrets } from './address.js';
import { GridlakeError } from './errors.js';
import type { Reporter } from './reporter.js';
import { shellWord } from './words.js';

/** What a suggested command must repeat, to work on the same things. */
export const PLACES = ['lake', 'out', 'mongo', 'spark', 'mirror', 'config'] as const;

/** The settings of a call, each as it is to be typed. */
export type Places = Partial<Record<(typeof PLACES)[number], string>>;

const VERBS =
  'run|ingest|query|footprint|cleanest|forecast|when|sql|status|history|diff|restore|drop|prune|bench|schedule|serve';
const COMMAND = new RegExp(
  `(?<=\`|: |\n +)(gridlake (${VERBS})\\b|npm start --)(\\\\'|'[^']*'|[^\`\n])*`,
  'g',
);
/** The commands that a setting matters to, where that is not all. */
const MATTERS_TO: Partial<Record<keyof Places, RegExp>> = {
  mirror: /^(npm|gridlake (run|ingest|schedule|serve))(?!.* --no-ingest)/,
  spark: /^(npm|gridlake (run|query|bench|schedule|serve))/,
};
const PLAIN_PARAMETER =
  /[?&;](user\.name|resolve|hdfs|use_ssl|user_id|authSource|replicaSet|directConnection|tls)=[^?&;]*/gi;

/** A value with a secret is named by its variable, or else by words that a shell refuses. */
export function settingWord(value: string, variable?: string): string {
  const bare = value.replace(PLAIN_PARAMETER, '');
  if (!isAddress(value) || withoutSecrets(bare) === bare) return shellWord(value);
  return variable ? `"$${variable}"` : '<the same address>';
}

/** Adds to each command in a message the settings that it does not name itself. */
export const withPlaces = (message: string, places: Places): string =>
  message.replace(COMMAND, (command) => {
    const lacking = PLACES.filter(
      (name) => places[name] && !command.includes(` --${name} `) && (MATTERS_TO[name]?.test(command) ?? true),
    );
    return command + lacking.map((name) => ` --${name} ${places[name]}`).join('');
  });

export const placesOf = (options: Places): Places =>
  Object.fromEntries(
    PLACES.flatMap((name) => (typeof options[name] === 'string' ? [[name, settingWord(options[name])]] : [])),
  );

/** Does `work` so that the commands in its notices and in its error have the settings of these options. */
export async function suggestingAlike<Options extends Places & { reporter?: Reporter }, T>(
  options: Options,
  work: (options: Options) => Promise<T>,
): Promise<T> {
  const places = placesOf(options);
  const told = options.reporter;
  const reporter: Reporter | undefined = told && {
    notice: (text) => told.notice(withPlaces(text, places)),
    progress: (...progress) => told.progress(...progress),
  };
  try {
    return await work({ ...options, reporter });
  } catch (error) {
    if (error instanceof GridlakeError) {
      error.message = withPlaces(error.message, places);
      error.details.fix &&= withPlaces(error.details.fix, places);
    }
    throw error;
  }
}
