// A server for the benchmark, in a process of its own: gridlake's on a clock that its parent sets, or a bare one.
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { serve } from '../services/index.js';

export type Order =
  | { lake: string; now: number }
  | { now: number }
  | { answers: Record<string, { headers: Record<string, string>; body: string }> };

export interface Report {
  url: string;
  bytes: number;
  peakBytes: number;
}

let url = '';

async function obey(order: Order): Promise<Report> {
  if ('now' in order) Date.now = () => order.now;
  if ('lake' in order) ({ url } = await serve({ lake: order.lake, port: 0 }));
  if ('answers' in order) {
    const bare = createServer((request, response) => {
      const { headers, body } = order.answers[request.url!]!;
      response.writeHead(200, headers).end(body);
    });
    await new Promise<void>((listening) => bare.listen(0, '127.0.0.1', listening));
    url = `http://127.0.0.1:${(bare.address() as AddressInfo).port}`;
  }
  return { url, bytes: process.memoryUsage.rss(), peakBytes: process.resourceUsage().maxRSS * 1024 };
}

process.on('message', (order: Order) => void obey(order).then((report) => process.send!(report)));
process.on('disconnect', () => process.exit());
