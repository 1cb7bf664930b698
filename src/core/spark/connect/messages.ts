// The few Spark Connect messages that we use, with Spark's field numbers. Unknown fields are skipped when read.
import protobuf from "protobufjs";
import { BinaryFileError } from "../../base/errors";
import type { DataType, Field, SimpleKind } from "../../table/types";

const DEFINITIONS = `
syntax = "proto2";
message Empty {}
message UserContext { optional string user_id = 1; }
message KeyValue { optional string key = 1; optional string value = 2; }

message Expression {
  message Literal { optional bool boolean = 3; optional int32 integer = 6; optional int64 long = 7; optional double double = 11; optional string string = 13; }
  message Attribute { optional string identifier = 1; }
  message Call { optional string name = 1; repeated Expression arguments = 2; }
  message Cast { optional Expression input = 1; optional string type = 3; }
  message Alias { optional Expression input = 1; repeated string name = 2; }
  optional Literal literal = 1; optional Attribute attribute = 2; optional Call call = 3; optional Alias alias = 6; optional Cast cast = 7;
}

message Relation {
  message Source { optional string format = 1; optional string schema = 2; repeated KeyValue options = 3; repeated string paths = 4; }
  message Read { optional Source source = 2; }
  message Project { optional Relation input = 1; repeated Expression expressions = 3; }
  message Filter { optional Relation input = 1; optional Expression condition = 2; }
  message Order { optional Expression child = 1; optional int32 direction = 2; optional int32 nulls = 3; }
  message Sort { optional Relation input = 1; repeated Order order = 2; optional bool global = 3; }
  message Limit { optional Relation input = 1; optional int32 limit = 2; }
  message Aggregate { optional Relation input = 1; optional int32 group_type = 2; repeated Expression groups = 3; repeated Expression aggregates = 4; }
  message Join { optional Relation left = 1; optional Relation right = 2; optional Expression condition = 3; optional int32 type = 4; }
  message SetOperation { optional Relation left = 1; optional Relation right = 2; optional int32 type = 3; optional bool all = 4; optional bool by_name = 5; optional bool allow_missing = 6; }
  message Range { optional int64 end = 2; optional int64 step = 3; }
  message Drop { optional Relation input = 1; repeated string names = 3; }
  message WithColumns { optional Relation input = 1; repeated Expression.Alias aliases = 2; }
  optional Read read = 2; optional Project project = 3; optional Filter filter = 4; optional Join join = 5; optional SetOperation set_operation = 6;
  optional Sort sort = 7; optional Limit limit = 8; optional Aggregate aggregate = 9;
  optional Range range = 15; optional Drop drop = 21; optional WithColumns with_columns = 23;
}

message Write {
  optional Relation input = 1; optional string source = 2; optional string path = 3; optional int32 mode = 5;
  repeated string partitioning_columns = 7; repeated KeyValue options = 9;
}
message Command { optional Write write = 2; }
message Plan { optional Relation root = 1; optional Command command = 2; }

message DataType {
  message Decimal { optional int32 scale = 1; optional int32 precision = 2; }
  message Field { optional string name = 1; optional DataType type = 2; optional bool nullable = 3; optional string metadata = 4; }
  message Struct { repeated Field fields = 1; }
  message List { optional DataType element = 1; }
  message Pairs { optional DataType key = 1; optional DataType value = 2; }
  optional Empty void = 1; optional Empty binary = 2; optional Empty boolean = 3; optional Empty byte = 4;
  optional Empty short = 5; optional Empty integer = 6; optional Empty long = 7; optional Empty float = 8;
  optional Empty double = 9; optional Decimal decimal = 10; optional Empty string = 11; optional Empty char = 12;
  optional Empty varchar = 13; optional Empty date = 14; optional Empty timestamp = 15; optional Empty ntz = 16;
  optional List array = 20; optional Struct struct = 21; optional Pairs map = 22; optional Empty variant = 25;
}

message ExecutePlanRequest {
  message Reattach { optional bool reattachable = 1; }
  message Option { optional Reattach reattach = 1; }
  optional string session_id = 1; optional UserContext user = 2; optional Plan plan = 3; optional string client = 4; repeated Option options = 5;
  optional string operation_id = 6; optional string server_session_id = 8;
}
message ReattachExecuteRequest {
  optional string session_id = 1; optional UserContext user = 2; optional string operation_id = 3; optional string client = 4;
  optional string last_response_id = 5; optional string server_session_id = 6;
}
message ReleaseExecuteRequest {
  message Until { optional string response_id = 1; }
  optional string session_id = 1; optional UserContext user = 2; optional string operation_id = 3; optional string client = 4;
  optional Empty all = 5; optional Until until = 6; optional string server_session_id = 7;
}
message ExecutePlanResponse {
  message ArrowBatch { optional int64 row_count = 1; optional bytes data = 2; }
  message Stage { optional int64 tasks = 2; optional int64 completed_tasks = 3; optional int64 bytes_read = 4; }
  message Progress { repeated Stage stages = 1; }
  optional ArrowBatch arrow_batch = 2; optional string response_id = 13; optional Empty result_complete = 14; optional Progress progress = 18;
}
message AnalyzePlanRequest {
  message Subject { optional Plan plan = 1; }
  optional string session_id = 1; optional UserContext user = 2; optional string client = 3; optional Subject schema = 4; optional Subject input_files = 9;
  optional Empty spark_version = 10; optional string server_session_id = 17;
}
message AnalyzePlanResponse {
  message Schema { optional DataType schema = 1; }
  message InputFiles { repeated string files = 1; }
  message Version { optional string version = 1; }
  optional Schema schema = 2; optional InputFiles input_files = 7; optional Version spark_version = 8;
}
message ConfigRequest {
  message Set { repeated KeyValue pairs = 1; }
  message Operation { optional Set set = 1; optional Empty get = 2; optional Empty get_all = 5; }
  optional string session_id = 1; optional UserContext user = 2; optional Operation operation = 3; optional string client = 4; optional string server_session_id = 8;
}
message ConfigResponse { repeated KeyValue pairs = 2; optional string server_session_id = 4; }
message InterruptRequest { optional string session_id = 1; optional UserContext user = 2; optional string client = 3; optional int32 type = 4; optional string operation_id = 6; }
message InterruptResponse { repeated string ids = 2; }
message CloneSessionRequest { optional string session_id = 1; optional UserContext user = 2; optional string client = 3; optional string new_session_id = 4; optional string server_session_id = 5; }
message ReleaseSessionRequest { optional string session_id = 1; optional UserContext user = 2; optional string client = 3; }

message Status {
  message Detail { optional string type = 1; optional bytes value = 2; }
  repeated Detail details = 3;
}
message RetryInfo {
  message Duration { optional int64 seconds = 1; optional int32 nanos = 2; }
  optional Duration delay = 1;
}
`;

const RESPONSE_TYPES = {
  ExecutePlan: "ExecutePlanResponse",
  ReattachExecute: "ExecutePlanResponse",
  ReleaseExecute: "Empty",
  AnalyzePlan: "AnalyzePlanResponse",
  Config: "ConfigResponse",
  Interrupt: "InterruptResponse",
  CloneSession: "Empty",
  ReleaseSession: "Empty",
};

export type Method = keyof typeof RESPONSE_TYPES;

export interface ExecuteResponse {
  responseId?: string;
  resultComplete?: object;
  arrowBatch?: { rowCount?: number; data: Uint8Array };
  progress?: { stages: { tasks?: number; completedTasks?: number; bytesRead?: number }[] };
}

export interface TypeMessage {
  decimal?: { scale?: number; precision?: number };
  array?: { element: TypeMessage };
  map?: { key: TypeMessage; value: TypeMessage };
  struct?: { fields: { name: string; type: TypeMessage; nullable?: boolean; metadata?: string }[] };
}

/** The other types have the same name here and in `DEFINITIONS`. */
const RENAMED_KINDS: Record<string, SimpleKind | undefined> = {
  char: "string",
  varchar: "string",
  ntz: "timestamp_ntz",
};

const { root } = protobuf.parse(DEFINITIONS);

export function encode(name: string, message: object): Buffer {
  const type = root.lookupType(name);
  return Buffer.from(type.encode(type.fromObject(message)).finish());
}

export function decode(name: string, bytes: Uint8Array): unknown {
  const type = root.lookupType(name);
  return type.toObject(type.decode(bytes), { longs: Number, arrays: true });
}

export function encodeRequest(method: Method, request: object): Buffer {
  return encode(`${method}Request`, request);
}

export function decodeResponse(method: Method, bytes: Buffer): unknown {
  return decode(RESPONSE_TYPES[method], bytes);
}

/** The milliseconds after which a failure's details ask for another attempt, if they do. */
export function retryDelayIn(status: Buffer): number | undefined {
  try {
    const { details } = decode("Status", status) as { details: { type: string; value?: Buffer }[] };
    const info = details.find(({ type }) => type.endsWith("/google.rpc.RetryInfo"));
    if (!info) return undefined;
    const { delay } = decode("RetryInfo", info.value ?? Buffer.alloc(0)) as {
      delay?: { seconds?: number; nanos?: number };
    };
    return (delay?.seconds ?? 0) * 1000 + (delay?.nanos ?? 0) / 1e6;
  } catch {
    // The failure itself says more than its damaged details.
    return undefined;
  }
}

function toType(message: TypeMessage, column: string): DataType {
  const { decimal, array, map, struct } = message;
  if (decimal)
    return { kind: "decimal", precision: decimal.precision ?? 10, scale: decimal.scale ?? 0 };
  if (array) return { kind: "array", element: toType(array.element, column) };
  if (map) return { kind: "map", key: toType(map.key, column), value: toType(map.value, column) };
  if (struct) return { kind: "struct", fields: toFields(message) };
  const [kind] = Object.keys(message);
  if (!kind)
    throw new BinaryFileError(`The column ${column} has a type that cannot be shown here.`);
  return { kind: RENAMED_KINDS[kind] ?? (kind as SimpleKind) };
}

export function toFields({ struct }: TypeMessage): Field[] {
  return struct!.fields.map(({ name, type, nullable = false, metadata }) => ({
    name,
    type: toType(type, name),
    nullable,
    metadata: metadata ? (JSON.parse(metadata) as Field["metadata"]) : undefined,
  }));
}
