// The volume that the services read their passwords from. Each password is a file, named as in .env.
import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GridlakeError } from '../services/base/errors.js';

/** Each password, and the fewest characters that its service takes. */
const SHORTEST = {
  GRAFANA_ADMIN_PASSWORD: 4,
  MONGO_EXPRESS_PASSWORD: 1,
  MONGO_READER_PASSWORD: 1,
  MONGO_WRITER_PASSWORD: 1,
  MONGO_ROOT_PASSWORD: 1,
  NIFI_PASSWORD: 12,
};
type PasswordName = keyof typeof SHORTEST;
export const PASSWORD_NAMES = Object.keys(SHORTEST) as PasswordName[];

const EARLIER_ROOTS = 'earlier-root-passwords';

/** Earlier releases had these in the repository, and many a .env is a copy of them. */
export const isPublished = (password = ''): boolean =>
  /^change-me-(root|writer|reader|express|grafana|nifi)$/.test(password);

/** `address` is `host:port/database`. */
export const mongoUri = (user: string, password: string, address: string): string =>
  `mongodb://${user}:${encodeURIComponent(password)}@${address}`;

/** Grafana and NiFi would keep their earlier password instead of one that they cannot take. */
function chosenIn(variables: NodeJS.ProcessEnv, name: PasswordName): string | undefined {
  const password = variables[name];
  if (!password || isPublished(password)) return undefined;
  const fix = 'change it in .env, or leave it empty for a random one';
  if (/[\r\n]/.test(password)) throw new GridlakeError(`${name} has a line break`, { fix });
  if (password.length < SHORTEST[name])
    throw new GridlakeError(`${name} has fewer than ${SHORTEST[name]} characters`, { fix });
  return password;
}

export class PasswordVolume {
  constructor(private readonly folder = process.env.PASSWORDS_FOLDER ?? '/passwords') {}

  get(name: PasswordName): string {
    const password = this.read(name);
    if (password) return password;
    throw new GridlakeError('the passwords are not made yet', { fix: 'run `docker compose up -d`' });
  }

  /** Puts in force each password of `variables`, and for the others a random one that is made once. */
  settle(variables: NodeJS.ProcessEnv, mongoAddress: string): void {
    const chosen = PASSWORD_NAMES.map((name) => [name, chosenIn(variables, name)] as const);
    for (const [name, own] of chosen) {
      const [earlier, password] = [this.read(name), own ?? this.random(name)];
      if (name === 'MONGO_ROOT_PASSWORD' && earlier && earlier !== password)
        this.write(EARLIER_ROOTS, [earlier, ...this.earlierRoots()].join('\n'));
      this.write(name, password);
    }
    this.write('reader-uri', mongoUri('reader', this.get('MONGO_READER_PASSWORD'), mongoAddress));
    this.write('writer-uri', mongoUri('writer', this.get('MONGO_WRITER_PASSWORD'), mongoAddress));
  }

  /** Those that MongoDB may still have, since it takes a new one only from a user who has signed in. */
  earlierRoots(): string[] {
    return this.read(EARLIER_ROOTS)?.split('\n') ?? [];
  }

  forgetEarlierRoots(): void {
    rmSync(join(this.folder, EARLIER_ROOTS), { force: true });
  }

  private random(name: PasswordName): string {
    const file = `${name}.random`;
    if (!this.read(file)) this.write(file, randomBytes(16).toString('hex'));
    return this.read(file)!;
  }

  private read(file: string): string | undefined {
    const path = join(this.folder, file);
    return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
  }

  /** Whole or not at all, and readable by every image's user. */
  private write(file: string, text: string): void {
    const path = join(this.folder, file);
    writeFileSync(`${path}.new`, text, { mode: 0o644, flush: true });
    renameSync(`${path}.new`, path);
  }
}
