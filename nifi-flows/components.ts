import { sha256 } from '../services/base/hash.js';

export const NIFI_VERSION = '1.28.1';

export interface Component {
  name: string;
  /** The Java class, below `org.apache.nifi`. */
  type: string;
  /** The NAR that holds it, without `nifi-` and `-nar`. */
  nar: string;
  /** By the names in NiFi's source, which are not always those on screen. */
  properties: Record<string, string | Component>;
}

export interface Processor extends Component {
  /** Its column and row on the canvas. */
  at: [number, number];
  /** Every relationship, and where it leads. An empty list ends it. */
  routes: Record<string, (Processor | 'itself')[]>;
  /** The relationships that are followed only after more tries. */
  retried?: string[];
  period?: string;
}

/** Made from the name, so that the JSON changes only when the flow does. */
const idOf = (name: string): string =>
  sha256(name).replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5');

const pointAt = (column: number, row: number) => ({ x: column * 480, y: row * 220 });

function extension({ name, type, nar, properties }: Component, groupIdentifier: string) {
  const entries = Object.entries(properties);
  return {
    identifier: idOf(name),
    groupIdentifier,
    name,
    type: `org.apache.nifi.${type}`,
    bundle: { group: 'org.apache.nifi', artifact: `nifi-${nar}-nar`, version: NIFI_VERSION },
    properties: Object.fromEntries(
      entries.map(([key, value]) => [key, typeof value === 'string' ? value : idOf(value.name)]),
    ),
    propertyDescriptors: Object.fromEntries(
      entries
        .filter(([, value]) => typeof value !== 'string')
        .map(([key]) => [key, { name: key, identifiesControllerService: true }]),
    ),
    bulletinLevel: 'WARN',
  };
}

// NiFi's import has no default for most of these settings.
const processorJson = (processor: Processor, group: string) => ({
  ...extension(processor, group),
  position: pointAt(...processor.at),
  style: {},
  scheduledState: 'ENABLED',
  schedulingStrategy: 'TIMER_DRIVEN',
  schedulingPeriod: processor.period ?? '0 sec',
  executionNode: 'ALL',
  concurrentlySchedulableTaskCount: 1,
  runDurationMillis: 0,
  yieldDuration: '1 sec',
  penaltyDuration: '10 sec',
  autoTerminatedRelationships: Object.keys(processor.routes).filter((key) => !processor.routes[key]!.length),
  retriedRelationships: processor.retried ?? [],
  retryCount: 3,
  backoffMechanism: 'PENALIZE_FLOWFILE',
  maxBackoffPeriod: '10 mins',
});

function connectionsJson(source: Processor, group: string) {
  const end = ({ name }: Processor) => ({ id: idOf(name), groupId: group, type: 'PROCESSOR', name });
  const [column, row] = source.at;
  return [...new Set(Object.values(source.routes).flat())].map((target) => {
    const destination = target === 'itself' ? source : target;
    return {
      identifier: idOf(`${source.name} > ${destination.name}`),
      groupIdentifier: group,
      name: '',
      source: end(source),
      destination: end(destination),
      selectedRelationships: Object.keys(source.routes).filter((key) => source.routes[key]!.includes(target)),
      bends: target === 'itself' ? [pointAt(column + 1, row), pointAt(column + 1, row + 0.5)] : [],
      labelIndex: 0,
      zIndex: 0,
      backPressureObjectThreshold: 10_000,
      backPressureDataSizeThreshold: '1 GB',
      flowFileExpiration: '0 sec',
    };
  });
}

/** The flow that starts at `sources`, in the form of NiFi's "Download flow definition". */
export function flowDefinition(
  name: string,
  sources: Processor[],
  parameters: { name: string; value: string; description: string }[],
) {
  const identifier = idOf(name);
  const processors = new Set(sources);
  const services = new Set<Component>();
  for (const { routes, properties } of processors) {
    for (const next of Object.values(routes).flat()) if (next !== 'itself') processors.add(next);
    for (const value of Object.values(properties)) if (typeof value !== 'string') services.add(value);
  }
  return {
    flowEncodingVersion: '1.0',
    externalControllerServices: {},
    parameterProviders: {},
    parameterContexts: {
      [name]: {
        name,
        inheritedParameterContexts: [],
        parameters: parameters.map((parameter) => ({ ...parameter, sensitive: false })),
      },
    },
    flowContents: {
      identifier,
      name,
      position: pointAt(0, 0),
      parameterContextName: name,
      defaultFlowFileExpiration: '0 sec',
      defaultBackPressureObjectThreshold: 10_000,
      defaultBackPressureDataSizeThreshold: '1 GB',
      controllerServices: [...services].map((service) => ({
        ...extension(service, identifier),
        controllerServiceApis: [],
        scheduledState: 'DISABLED',
      })),
      processors: [...processors].map((processor) => processorJson(processor, identifier)),
      connections: [...processors].flatMap((processor) => connectionsJson(processor, identifier)),
    },
  };
}
