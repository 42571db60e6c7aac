import { z } from 'zod';
import { readOutput } from '../publish/out-folder.js';
import { NO_QUERY, route } from './route.js';

const NONE_YET = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Format comparison</title>
<main style="font: 16px/1.5 system-ui, sans-serif; max-width: 60ch; margin: 48px auto; padding: 0 16px">
<h1>No format comparison yet</h1>
<p>It times the study's two queries on CSV, Avro and Parquet, on the machine that has the lake.</p>
<p>Run <code>gridlake bench</code> there, with the server's <code>--lake</code> and <code>--out</code>. Then reload this page.</p>
<p><a href="./">Back to the report</a></p>
</main>
</html>
`;

export const comparisonRoute = (out: string) =>
  route({
    path: '/bench.html',
    summary: 'The format comparison that `gridlake bench` last drew, or how to make one',
    query: NO_QUERY,
    answers: { 'text/html': z.string() },
    async answer(_, { reply }) {
      const page = await readOutput(out, 'bench.html');
      reply.type('text/html; charset=utf-8');
      return page ?? NONE_YET;
    },
  });
