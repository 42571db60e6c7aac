import { defineJob } from 'gridlake';

export default defineJob({
  name: 'count_hours',
  columns: { hours: 'int' },
  rdd: async (lake) => [{ hours: await lake.electricity('zone').count() }],
});
