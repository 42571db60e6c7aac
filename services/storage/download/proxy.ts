import { Failure } from './failure.js';

/** The proxy that a variable names. Like curl, it takes a bare `host:port` for an HTTP proxy. */
export function proxyFrom(variable: 'HTTP_PROXY' | 'HTTPS_PROXY'): string | undefined {
  const value = process.env[variable.toLowerCase()] ?? process.env[variable];
  if (!value) return undefined;
  const address = value.includes('://') ? value : `http://${value}`;
  if (URL.canParse(address)) return address;
  throw new Failure(`${variable} is not a valid URL`, { fix: 'write it as http://host:port, or unset it' });
}
