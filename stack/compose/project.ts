import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { parse } from 'yaml';

/** The part of the Compose specification that docker-compose.yml uses. */
export interface Service {
  image?: string;
  build?: { target: string };
  profiles?: string[];
  entrypoint?: string[];
  command?: string | string[];
  environment?: Record<string, string>;
  volumes?: string[];
  ports?: string[];
  restart?: string;
  mem_limit?: string;
  depends_on?: Record<string, { condition: string }>;
  healthcheck?: { test: string[] };
}

/** The source may begin with a Windows drive. */
export const targetOf = (volume: string): string => /:(\/[^:]*)/.exec(volume)![1]!;

function readFile(file: string, variables: NodeJS.ProcessEnv): Record<string, Service> {
  const interpolate = (text: string): string =>
    text.replace(/\$\$|\$\{(\w+):-(.*?)\}/g, (_, name?: string, fallback?: string) =>
      name ? variables[name] || fallback! : '$',
    );
  const written = JSON.stringify(parse(readFileSync(file, 'utf8'), { merge: true }));
  // After parsing, as Compose does, so that a value may hold any character.
  const { services } = JSON.parse(written, (_, value: unknown) =>
    typeof value === 'string' ? interpolate(value) : value,
  ) as { services: Record<string, Service> };
  for (const service of Object.values(services))
    if (service.volumes)
      service.volumes = service.volumes.map((volume) =>
        volume.replace(/^\.[^:]*/, (path) => resolve(dirname(file), path)),
      );
  return services;
}

/** The services of the files, each laid over those before it. */
export function readServices(
  files: readonly string[],
  variables: NodeJS.ProcessEnv,
): Record<string, Service> {
  const services: Record<string, Service> = {};
  for (const [name, later] of files.flatMap((file) => Object.entries(readFile(file, variables)))) {
    const earlier = services[name] ?? {};
    const volumes = new Map(
      [...(earlier.volumes ?? []), ...(later.volumes ?? [])].map((volume) => [targetOf(volume), volume]),
    );
    services[name] = {
      ...earlier,
      ...later,
      environment: { ...earlier.environment, ...later.environment },
      volumes: [...volumes.values()],
    };
  }
  return services;
}
