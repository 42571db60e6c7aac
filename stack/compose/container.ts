import { spawn } from 'node:child_process';
import {
  appendFileSync,
  chmodSync,
  chownSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { shellWord } from '../../services/base/words.js';
import { runTool } from '../install.js';
import { imageOf } from './images.js';
import type { Service } from './project.js';

export const BRIDGE = 'compose0';
export const SUBNET = '10.89.0';

const SYSTEM = ['/usr', '/bin', '/sbin', '/lib', '/lib64', '/etc', '/dev', '/sys'].filter((path) =>
  existsSync(path),
);
const GRACE_MS = 20_000;

const words = (all: readonly string[]): string => all.map(shellWord).join(' ');

/** One service, as processes with their own network, host name, process ids, root folder and user. */
export class Container {
  private readonly folder: string;

  constructor(
    readonly name: string,
    readonly service: Service,
    readonly address: string,
    private readonly state: string,
  ) {
    this.folder = join(state, name);
  }

  get log(): string {
    return existsSync(this.path('log')) ? readFileSync(this.path('log'), 'utf8') : '';
  }

  /** The exit code, once it has ended and is not to be started again. */
  get exitCode(): number | undefined {
    return existsSync(this.path('ended')) ? Number(readFileSync(this.path('ended'), 'utf8')) : undefined;
  }

  get isRunning(): boolean {
    return existsSync(this.path('log')) && this.exitCode === undefined;
  }

  /** Whether it was created with the settings that the service has now. */
  get isCurrent(): boolean {
    const file = this.path('settings');
    return existsSync(file) && readFileSync(file, 'utf8') === JSON.stringify(this.service);
  }

  get network(): string {
    return `/run/netns/${this.name}`;
  }

  /** Replaces any earlier one, and keeps the volumes. `hosts` is the text of its /etc/hosts. */
  async create(hosts: string): Promise<void> {
    const { name, service, address } = this;
    await this.stop();
    rmSync(this.folder, { recursive: true, force: true });
    const image = await imageOf(service)!(service);
    const [user, uid] = image.user;
    const inRoot = (path: string): string => this.path('root', path);
    const folder = (path: string): string => (mkdirSync(path, { recursive: true }), path);
    function own(path: string): string {
      if (!existsSync(path)) chownSync(folder(path), uid, uid);
      return path;
    }

    const mounts = [...SYSTEM.map((path): [string, string] => [path, path]), ...Object.entries(image.mounts)];
    const readOnly: string[] = [];
    for (const volume of service.volumes ?? []) {
      const [source, target, mode] = volume.split(':') as [string, string, string?];
      if (mode === 'ro') readOnly.push(target);
      mounts.push([target, source.startsWith('/') ? source : own(join(this.state, 'volumes', source))]);
    }
    for (const [target, source] of mounts) {
      if (statSync(source).isDirectory()) folder(inRoot(target));
      else writeFileSync(join(folder(dirname(inRoot(target))), target.split('/').at(-1)!), '');
    }
    for (const [path, text] of Object.entries(image.files ?? {})) {
      folder(dirname(inRoot(path)));
      writeFileSync(inRoot(path), text, { mode: 0o755 });
    }
    for (const [path, target] of Object.entries(image.links ?? {})) symlinkSync(target, inRoot(path));
    for (const path of [...(image.owned ?? []), `/home/${user}`]) chownSync(folder(inRoot(path)), uid, uid);
    for (const path of ['/proc', image.workdir]) folder(inRoot(path));
    chmodSync(folder(inRoot('/tmp')), 0o1777);
    const etc = {
      hosts,
      passwd: `root:x:0:0::/:/bin/sh\n${user}:x:${uid}:${uid}::/home/${user}:/bin/sh\n`,
      group: `root:x:0:\n${user}:x:${uid}:\n`,
      'resolv.conf': '',
    };
    for (const [file, text] of Object.entries(etc)) writeFileSync(this.path(file), text);

    const env = {
      PATH: '/opt/bin:/usr/bin:/bin',
      HOME: `/home/${user}`,
      HOSTNAME: name,
      LANG: 'C.UTF-8',
      ...image.env,
      ...service.environment,
    };
    const asUser = [
      'setpriv',
      `--reuid=${uid}`,
      `--regid=${uid}`,
      '--clear-groups',
      'env',
      '-i',
      '-C',
      image.workdir,
      ...Object.entries(env).map((pair) => pair.join('=')),
    ];
    // Its first process stays, as an init would: it passes on a stop, and its end is that of every other.
    writeFileSync(
      this.path('enter'),
      `set -e
hostname ${name}
${mounts.map(([target, source]) => words(['mount', '--rbind', source, inRoot(target)])).join('\n')}
${readOnly.map((target) => words(['mount', '-o', 'remount,bind,ro', inRoot(target)])).join('\n')}
${Object.keys(etc)
  .map((file) => words(['mount', '--bind', this.path(file), inRoot(`/etc/${file}`)]))
  .join('\n')}
${words(['mount', '-t', 'proc', 'proc', inRoot('/proc')])}
${words(['chroot', inRoot('/'), ...asUser])} "$@" &
trap 'kill -TERM -1; wait' TERM
wait $!
`,
    );
    writeFileSync(this.path('entrypoint'), JSON.stringify(service.entrypoint ?? image.entrypoint ?? []));
    writeFileSync(this.path('settings'), JSON.stringify(service));

    if (existsSync(this.network)) return;
    const link = `veth${address.split('.').at(-1)}`;
    for (const line of [
      `netns add ${name}`,
      `link add ${link} master ${BRIDGE} type veth peer name eth0 netns ${name}`,
      `link set ${link} up`,
      `-n ${name} address add ${address}/24 dev eth0`,
      `-n ${name} link set eth0 up`,
      `-n ${name} link set lo up`,
    ])
      await runTool('ip', line.split(' '));
  }

  /** The command line that runs a program in it. */
  inside(command: readonly string[]): string[] {
    const unshare = ['unshare', '--mount', '--uts', '--pid', '--fork', '--kill-child'];
    return ['nsenter', `--net=${this.network}`, ...unshare, 'bash', this.path('enter'), ...command];
  }

  /** The command line that runs its entry point, with the service's own command or another. */
  launching(command = this.service.command ?? []): string[] {
    const entrypoint = JSON.parse(readFileSync(this.path('entrypoint'), 'utf8')) as string[];
    return this.inside([...entrypoint, ...(typeof command === 'string' ? command.split(/\s+/) : command)]);
  }

  async isHealthy(): Promise<boolean> {
    const [program, ...args] = this.inside(this.service.healthcheck!.test.slice(1));
    return runTool(program!, args).then(
      () => true,
      () => false,
    );
  }

  start(): void {
    for (const mark of ['stopped', 'ended']) rmSync(this.path(mark), { force: true });
    const restarts = this.service.restart === 'unless-stopped';
    const loop = `while :; do ${words(this.launching())} & echo $! > pid; wait $!; code=$?
      ${restarts ? '[ -e stopped ] && break; sleep 1' : 'break'}; done; echo $code > ending; mv ending ended`;
    const log = openSync(this.path('log'), 'a');
    spawn('bash', ['-c', loop], { cwd: this.folder, detached: true, stdio: ['ignore', log, log] }).unref();
  }

  /** As Docker does: SIGTERM, and SIGKILL if that takes too long. */
  async stop(graceMs = GRACE_MS): Promise<void> {
    if (!this.isRunning) return;
    appendFileSync(this.path('stopped'), '');
    while (!existsSync(this.path('pid'))) await sleep(100);
    const signal = (name: string): Promise<unknown> =>
      runTool('pkill', [`-${name}`, '-P', readFileSync(this.path('pid'), 'utf8').trim()]).catch(() => {});
    await signal('TERM');
    for (const deadline = Date.now() + graceMs; this.exitCode === undefined; await sleep(100))
      if (Date.now() > deadline) await signal('KILL');
  }

  private path(...names: string[]): string {
    return join(this.folder, ...names);
  }
}
