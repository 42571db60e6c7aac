import { codeOf, GridlakeError, messageOf } from '../../base/errors.js';

/** An answer of HDFS that is not a success. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    /** The short name of the RemoteException, or '' if the body is not one. */
    readonly exception: string,
    message: string,
  ) {
    super(message);
  }

  static parse(status: number, body: string): Refusal {
    try {
      const { exception, message } = (JSON.parse(body) as { RemoteException: Record<string, string | null> })
        .RemoteException;
      // The lines after the first are a Java stack trace, or advice for an administrator.
      return new Refusal(status, exception ?? '', (message ?? exception ?? '').split('\n')[0]!);
    } catch {
      return new Refusal(status, '', `it answered with HTTP ${status}, and not as WebHDFS does`);
    }
  }

  get isMissing(): boolean {
    return this.exception === 'FileNotFoundException';
  }

  /** A DataNode passes the NameNode's exception on under another name, so the text is tested too. */
  get isSafeMode(): boolean {
    return (
      /SafeMode|Retriable/.test(this.exception) ||
      /in safe ?mode|still not started|in startup mode/i.test(this.message)
    );
  }

  get isPermanent(): boolean {
    return this.isMissing || fixFor(this) !== undefined;
  }
}

/** A connection that failed. */
export class Unreachable extends Error {
  constructor(
    readonly url: URL,
    override readonly cause: unknown,
  ) {
    super(CAUSES[codeOf(cause) ?? ''] ?? (messageOf(cause).split('\n')[0] || String(codeOf(cause))));
  }

  get isUnresolved(): boolean {
    return ['ENOTFOUND', 'EAI_AGAIN'].includes(codeOf(this.cause) ?? '');
  }
}

const CAUSES: Record<string, string | undefined> = {
  ECONNREFUSED: 'it refused the connection',
  ENOTFOUND: 'this machine cannot resolve its name',
  EAI_AGAIN: 'this machine cannot resolve its name',
  ETIMEDOUT: 'it did not answer in time',
};

function fixFor({ status, exception, message }: Refusal): string | undefined {
  const text = `${exception} ${message}`;
  if (/InvalidToken|token.*(expired|cache)/i.test(text))
    return 'get a new delegation token, and put it in the address as ?delegation=TOKEN';
  if (status === 401)
    return 'put ?user.name=NAME in the address, or on a cluster with Kerberos ?delegation=TOKEN';
  if (/AccessControl|Permission denied/.test(text))
    return 'put ?user.name=NAME in the address, naming a user who may use this path';
  if (/Quota/i.test(text)) return 'free some space on HDFS, or have the quota raised';
  if (/Standby/.test(text)) return 'name the active NameNode';
  if (/ParentNotDirectory|FileAlreadyExists/.test(text))
    return 'name a folder that no file stands in the way of';
  return undefined;
}

export function explainRefusal(refusal: Refusal, file: string): GridlakeError {
  const fallback =
    refusal.exception || refusal.status >= 500
      ? "see the NameNode's web page and log"
      : "name the NameNode's HTTP port, which is usually 9870";
  return new GridlakeError(`HDFS refused: ${refusal.message}`, { file, fix: fixFor(refusal) ?? fallback });
}

export function explainNameNode(failure: Unreachable, file: string): GridlakeError {
  const fix = /certificate/i.test(failure.message)
    ? "set NODE_EXTRA_CA_CERTS to a file with the cluster's certificate"
    : "check that HDFS is running, and that the address has the NameNode's HTTP port, which is usually 9870";
  return new GridlakeError(`the NameNode at ${failure.url.host} cannot be reached: ${failure.message}`, {
    file,
    fix,
  });
}

export function explainDataNode(failure: Unreachable, file: string): GridlakeError {
  const { host } = failure.url;
  const mapping = `add ?resolve=${host}=127.0.0.1:PORT to the address, with the port that it is published on`;
  if (!failure.isUnresolved) {
    return new GridlakeError(`no DataNode can be reached. The last one tried, ${host}: ${failure.message}`, {
      file,
      fix: `check that the DataNodes are running. If they are on another network, ${mapping}`,
    });
  }
  return new GridlakeError(
    `the NameNode redirected to the DataNode ${host}, and this machine cannot resolve that name, as happens outside Docker's network`,
    { file, fix: `run gridlake inside that network, or ${mapping}` },
  );
}

export const explainFalseRename = (file: string, destination: string): GridlakeError =>
  new GridlakeError(`HDFS did not rename this to ${destination}, and gave no reason`, {
    file,
    fix: "see the NameNode's log. If the address is a gateway's, name the NameNode's own HTTP port",
  });

export const explainHttpFs = (file: string): GridlakeError =>
  new GridlakeError(
    'this server is HttpFS, which cannot replace a file in one step, so gridlake only reads from it. Nothing was written',
    { file, fix: "name the NameNode's own HTTP port, which is usually 9870" },
  );
