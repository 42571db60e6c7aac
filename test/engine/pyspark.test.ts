import { describeCases, RECORDED, recordedAnswers } from './pyspark/suite.ts';
import { ON_WORKERS } from './run-job.ts';

describeCases({ ...ON_WORKERS, place: 'DuckDB' }, () => ({ answers: recordedAnswers(), written: RECORDED }));
