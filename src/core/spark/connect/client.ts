// A session on a Spark Connect server, which is opened again when the server has lost it.
import { resolveZone, type Zone } from "../../base/time/zone";
import { SESSION_ZONE } from "../../scan/options";
import type { Field } from "../../table/types";
import { closedError, openChannel, type Channel } from "./channel";
import type { Connection } from "./connectionString";
import { runJob, type Plan } from "./execution";
import { isJobGone, isSessionGone } from "./failures";
import { toFields, type ExecuteResponse, type TypeMessage } from "./messages";
import { askPatiently, type Following, type Patience } from "./retries";
import { keepSession, type SessionKeeper } from "./sessionKeeper";
import { configure } from "./sessions";
import { TIMINGS, type Timings } from "./timings";
import type { Relation } from "./treeMessages";

export interface SparkSession {
  zone: Zone;
  /** Such as 4.3.0. */
  version(signal?: AbortSignal): Promise<string>;
  schemaOf(relation: Relation, signal?: AbortSignal): Promise<Field[]>;
  /** The URIs of the files that were listed for it. */
  inputFiles(relation: Relation, signal?: AbortSignal): Promise<string[]>;
  /** Leaving the loop early, or the signal, interrupts the job on the cluster. A command never runs twice. */
  execute(
    plan: Plan,
    signal?: AbortSignal,
    onWait?: Patience["onWait"],
  ): AsyncGenerator<ExecuteResponse>;
  close(): Promise<void>;
}

export interface ClientOptions {
  timings?: Partial<Timings>;
  onWait?: Patience["onWait"];
}

interface Analysis {
  sparkVersion: { version: string };
  schema: { schema: TypeMessage };
  inputFiles: { files: string[] };
}

/** A query that the server has lost starts over, unless some of its rows are out. */
async function* read(
  channel: Channel,
  keeper: SessionKeeper,
  plan: Plan,
  following: Following,
): AsyncGenerator<ExecuteResponse> {
  let mayRepeat = true;
  for (;;) {
    const own = await keeper.current(following);
    try {
      for await (const response of runJob(channel, own.sender, plan, following)) {
        if (response.arrowBatch) mayRepeat = false;
        yield response;
      }
      return;
    } catch (error) {
      if (isSessionGone(error)) keeper.forget(own);
      if (!mayRepeat || !isJobGone(error)) throw error;
      mayRepeat = false;
    }
  }
}

/** Nothing is sent until the first request. */
export function connect(
  connection: Connection,
  settings: Record<string, string>,
  options: ClientOptions = {},
): SparkSession {
  const timings = { ...TIMINGS, ...options.timings };
  const channel = openChannel(connection, timings);
  const closing = new AbortController();
  const keeper = keepSession(channel, connection.sessionId, settings, patienceWith());

  function patienceWith(signal?: AbortSignal): Following {
    return {
      patienceMs: timings.readPatienceMs,
      signal: AbortSignal.any(signal ? [signal, closing.signal] : [closing.signal]),
      onWait: options.onWait,
    };
  }

  function analyze(request: object, signal?: AbortSignal): Promise<Analysis> {
    const patience = patienceWith(signal);
    return keeper.run(patience, ({ sender }) =>
      askPatiently<Analysis>(channel, "AnalyzePlan", sender, request, patience),
    );
  }

  /** The session is tried first, since a write cannot move to another once it is sent. */
  async function* write(
    plan: Plan,
    signal?: AbortSignal,
    onOwnWait?: Patience["onWait"],
  ): AsyncGenerator<ExecuteResponse> {
    function onWait(note: string): void {
      options.onWait?.(note);
      onOwnWait?.(note);
    }
    const patience = { ...patienceWith(signal), patienceMs: timings.writePatienceMs, onWait };
    const sender = await keeper.run(patience, async (own) => {
      await configure(channel, own.sender, own.settings, patience);
      return own.sender;
    });
    yield* runJob(channel, sender, plan, patience);
  }

  return {
    zone: resolveZone(settings[SESSION_ZONE]),
    async version(signal) {
      const { sparkVersion } = await analyze({ sparkVersion: {} }, signal);
      return sparkVersion.version;
    },
    async schemaOf(root, signal) {
      const { schema } = await analyze({ schema: { plan: { root } } }, signal);
      return toFields(schema.schema);
    },
    async inputFiles(root, signal) {
      const { inputFiles } = await analyze({ inputFiles: { plan: { root } } }, signal);
      return inputFiles.files;
    },
    execute: (plan, signal, onWait) =>
      "command" in plan
        ? write(plan, signal, onWait)
        : read(channel, keeper, plan, patienceWith(signal)),
    async close() {
      closing.abort(closedError(connection.address));
      await keeper.release();
      channel.close();
    },
  };
}
