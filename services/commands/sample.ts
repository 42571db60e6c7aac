import { argument, path, whole } from '../base/options.js';
import { silentReporter } from '../base/reporter.js';
import { counted } from '../base/words.js';
import { defineCommand, type OptionsOf } from './command.js';
import { MOST_ZONES, writeSample } from './sample/write-sample.js';

const OPTIONS = {
  folder: argument('<dir>', path('dir', 'Where the files go.')),
  zones: whole('count', 1, MOST_ZONES, 'How many zones. 4 by default.'),
};

const sample = ({ folder, zones = 4, reporter = silentReporter }: OptionsOf<typeof OPTIONS>) =>
  writeSample(folder, zones, reporter);

export default defineCommand({
  name: 'sample',
  about: 'Writes generated hourly files and plants for fictional zones, 2021 to 2024.',
  examples: ['sample demo --zones 10 && gridlake run demo --lake demo-lake'],
  options: OPTIONS,
  call: sample,
  async show(options, screen) {
    const { files, rows } = await sample(options);
    screen.lines(
      `Wrote ${counted(files, 'file')} with ${counted(rows, 'generated row')} to ${options.folder}. All of it is fictional.`,
    );
  },
});
