import protobuf from 'protobufjs';

// The few fields of Spark Connect's protocol that we use, by their numbers in Spark 4.
const MESSAGES = `
  syntax = "proto3";
  message User { string id = 1; }
  message Sql { string query = 1; }
  message DataSource { string format = 1; string schema = 2; map<string, string> options = 3; repeated string paths = 4; }
  message Read { DataSource source = 2; }
  message Rows { bytes arrow = 1; }
  message Relation { Read read = 2; Sql sql = 10; Rows rows = 11; }
  message View { Relation of = 1; string name = 2; }
  message Command { View view = 3; }
  message Plan { Relation query = 1; Command command = 2; }
  message Batch { bytes arrow = 2; }
  message Setting { string key = 1; string value = 2; }
  message Settings { repeated Setting pairs = 1; }
  message Keys { repeated string keys = 1; }
  message Operation { Settings set = 1; Keys getIfSet = 4; Keys unset = 6; }
  message Chunk { bytes data = 1; int64 crc = 2; }
  message FirstChunk { string name = 1; int64 bytes = 2; int64 chunks = 3; Chunk chunk = 4; }
  message Receipt { string name = 1; bool intact = 2; }
  message Reattach { bool on = 1; }
  message Option { Reattach reattach = 1; }
  message Mark {}

  message ExecutePlan {
    string session = 1; User user = 2; Plan plan = 3; repeated Option options = 5; string operation = 6;
    string serverSession = 8;
  }
  message ExecutePlanReply { Batch batch = 2; string id = 13; Mark complete = 14; }
  message ReattachExecute { string session = 1; User user = 2; string operation = 3; string after = 5; string serverSession = 6; }
  message ReattachExecuteReply { Batch batch = 2; string id = 13; Mark complete = 14; }
  message ReleaseExecute { string session = 1; User user = 2; string operation = 3; Mark all = 5; }
  message ReleaseExecuteReply {}
  message Config { string session = 1; User user = 2; Operation operation = 3; }
  message ConfigReply { repeated Setting pairs = 2; string serverSession = 4; }
  message AddArtifacts { string session = 1; User user = 2; FirstChunk first = 4; Chunk next = 5; }
  message AddArtifactsReply { repeated Receipt receipts = 1; }
  message Interrupt { string session = 1; User user = 2; int32 type = 4; }
  message InterruptReply {}
  message ReleaseSession { string session = 1; User user = 2; }
  message ReleaseSessionReply {}
`;

export const INTERRUPT_ALL = 1;

export type Method =
  | 'ExecutePlan'
  | 'ReattachExecute'
  | 'ReleaseExecute'
  | 'Config'
  | 'AddArtifacts'
  | 'Interrupt'
  | 'ReleaseSession';

export type Relation =
  | { sql: { query: string } }
  | { rows: { arrow: Uint8Array } }
  | {
      read: { source: { format: string; schema?: string; options: Record<string, string>; paths: string[] } };
    };

const { root } = protobuf.parse(MESSAGES);

/** The path, encoder and decoder that gRPC needs to call a method. */
export function wireOf<Reply>(
  method: Method,
): [string, (request: object) => Buffer, (reply: Buffer) => Reply] {
  return [
    `/spark.connect.SparkConnectService/${method}`,
    (request) => root.lookupType(method).encode(request).finish() as Buffer,
    (reply) => root.lookupType(`${method}Reply`).decode(reply) as Reply,
  ];
}
