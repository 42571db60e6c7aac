import { type IncomingMessage, request as plainRequest } from 'node:http';
import { request as secureRequest } from 'node:https';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { Refusal, Unreachable } from './failures.js';

export type Method = 'GET' | 'PUT' | 'DELETE';
export type Reply = IncomingMessage;
export type Content = Uint8Array | string | Readable;

const CONNECT_MS = 10_000;
const SILENCE_MS = 120_000;

// The second header is for clusters that guard against cross-site requests.
const HEADERS = { 'content-type': 'application/octet-stream', 'x-xsrf-header': 'gridlake' };

/** On Node's own client: a DataNode answers every upload with an unasked "100 Continue", and undici hangs up on that. */
export async function send(url: URL, method: Method, content?: Content): Promise<Reply> {
  const reply = await new Promise<Reply>((resolve, reject) => {
    const request = (url.protocol === 'https:' ? secureRequest : plainRequest)(
      url,
      { method, headers: HEADERS, timeout: CONNECT_MS },
      resolve,
    );
    // This one takes over once it is connected.
    request.setTimeout(SILENCE_MS);
    request.on('timeout', () =>
      request.destroy(Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' })),
    );
    request.on('error', (error) => reject(new Unreachable(url, error)));
    if (typeof content !== 'object' || content instanceof Uint8Array) return void request.end(content);
    content.on('error', (error) => (reject(error), request.destroy())).pipe(request);
    request.on('close', () => content.destroy());
  });
  if (reply.statusCode! < 400) return reply;
  throw Refusal.parse(reply.statusCode!, await text(reply).catch(() => ''));
}
