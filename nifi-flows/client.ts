import { Agent, fetch, FormData } from 'undici';
import { GridlakeError } from '../services/base/errors.js';

/** A failure that may pass while NiFi starts. */
export class NotReady extends Error {}

// NiFi answers 409 while it loads its flow or validates a component, and 404 or 503 before its API is deployed.
const STARTING = [404, 409, 502, 503];

/** NiFi's REST API. */
export class NifiClient {
  // NiFi makes itself a new certificate at its first start, so there is none to check it against.
  private readonly dispatcher = new Agent({
    connect: { rejectUnauthorized: false },
    headersTimeout: 120_000,
  });
  private token?: string;

  constructor(private readonly url: string) {}

  async logIn(username: string, password: string): Promise<void> {
    this.token = await this.send('POST', 'access/token', new URLSearchParams({ username, password }));
  }

  async json<Reply>(method: string, path: string, body?: object): Promise<Reply> {
    const payload = !body || body instanceof FormData ? body : JSON.stringify(body);
    return JSON.parse(await this.send(method, path, payload)) as Reply;
  }

  private async send(
    method: string,
    path: string,
    body?: string | URLSearchParams | FormData,
  ): Promise<string> {
    const headers = {
      ...(this.token && { authorization: `Bearer ${this.token}` }),
      ...(typeof body === 'string' && { 'content-type': 'application/json' }),
    };
    const address = `${this.url.replace(/\/+$/, '')}/nifi-api/${path}`;
    const { status, text } = await fetch(address, {
      method,
      headers,
      body,
      redirect: 'manual',
      dispatcher: this.dispatcher,
    })
      .then(async (reply) => ({ status: reply.status, text: await reply.text() }))
      .catch((error: Error) => {
        throw new NotReady(`${address}: ${((error.cause ?? error) as Error).message}`);
      });
    // NiFi refuses a host name that it does not know with status 200 and a page.
    if (status < 300 && !text.startsWith('<')) return text;
    const reason = `NiFi answered ${method} ${path} with ${status}: ${text.slice(0, 500)}`;
    if (STARTING.includes(status)) throw new NotReady(reason);
    throw new GridlakeError(reason, {
      fix: this.token
        ? "see NiFi's log"
        : "check NIFI_USERNAME and NIFI_PASSWORD, and that NiFi's NIFI_WEB_PROXY_HOST lists the host of NIFI_URL",
    });
  }
}
