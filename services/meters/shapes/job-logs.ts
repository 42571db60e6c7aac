/** What the logs of two programs leave unsaid. Both give durations in seconds. */
interface JobLog {
  names: RegExp[];
  unit: string;
  side?: 'end';
  /** The column of a run's id. */
  id: RegExp;
  /** The rows whose energy another row has too. */
  parts: (ids: string[], values: Float64Array) => number[];
  reason: string;
}

const JOB_LOGS: JobLog[] = [
  {
    // CodeCarbon writes a row when a run ends, and one with the figures so far at each flush.
    names: [/^energy_consumed$/, /^duration$/, /^(emissions|run_id|project_name|cpu_energy)$/],
    unit: 'kWh',
    side: 'end',
    id: /^run_id$/,
    parts(ids, values) {
      const last = new Map<string, number>();
      return ids.flatMap((id, row) => {
        const earlier = last.get(id);
        last.set(id, row);
        return id && earlier !== undefined && values[earlier]! <= values[row]! ? [earlier] : [];
      });
    },
    reason: 'a later row of the same run includes it',
  },
  {
    // Slurm's sacct lists each job, and then its steps as 123.batch or 123.0.
    names: [/^ConsumedEnergy(Raw)?$/, /^(JobID(Raw)?|JobName|Elapsed(Raw)?)$/],
    unit: 'joules',
    id: /^JobID(Raw)?$/,
    parts(ids, values) {
      const counted = new Set(ids.filter((_, row) => values[row]! > 0));
      // The extern step lasts as long as its job.
      const wholeOf = (job: string) => [job, `${job}.extern`].find((id) => counted.has(id));
      return ids.flatMap((id, row) =>
        id.includes('.') && (wholeOf(id.split('.')[0]!) ?? id) !== id ? [row] : [],
      );
    },
    reason: "steps of jobs, which the job's own row includes",
  },
];

export const jobLogOf = (header: string[]): JobLog | undefined =>
  JOB_LOGS.find(({ names }) => names.every((name) => header.some((each) => name.test(each))));
