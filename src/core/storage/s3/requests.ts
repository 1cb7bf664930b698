// Sends requests to S3, and again if the bucket is elsewhere or the failure may pass.
import type { S3Client } from "@aws-sdk/client-s3";
import { BinaryFileError } from "../../base/errors";
import { untilAborted } from "../../base/threads/abortable";
import type { StorageSettings } from "../port/storage";
import { watchCancelling, type Cancelling } from "./cancelling";
import { connect, CONNECTIONS, type Connection, type Route } from "./connection";
import {
  causeOfFailure,
  explainFailure,
  isUnreachable,
  leavesDoubt,
  mayPass,
  rightRegion,
  statusOf,
  wantsVirtualHost,
  wasCorrected,
} from "./failures";
import { createPatience, PATIENCE_MS, SHORT_PATIENCE_MS, type Clock } from "./patience";
import { createTurns, type TakeTurn } from "./turns";

export interface S3Place {
  Bucket: string;
  Key: string;
}

export type Sender = Pick<S3Client, "send">;

/** Each completes "Cannot … s3://…". */
type Action = "list" | "look at" | "read" | "upload" | "write to" | "write" | "remove" | "clean up";

/** `inDoubt` says that an earlier attempt may have been carried out. */
type Send<Result> = (client: Sender, place: S3Place, inDoubt: boolean) => Promise<Result>;

/** Sends one request, or several that belong together. */
export type Requester = <Result>(
  action: Action,
  location: string,
  send: Send<Result>,
) => Promise<Result>;

/** These leave something behind if they are cut short, so after a cancellation each still gets one brief attempt. */
const LINGERING: Action[] = ["write to", "write", "remove", "clean up"];
const GRACE_MS = 2000;
/** Readers see what these do, so a cancellation must not claim that nothing changed. */
const VISIBLE: Action[] = ["write", "remove"];
const MOST_CORRECTIONS = 3;

/** One that has answered this process is not mistyped, so it is worth waiting for. */
const answeredEndpoints = new Set<string>();

/** What the requests of one storage share. */
interface Line {
  settings: StorageSettings;
  clock: Clock;
  takeTurn: TakeTurn;
  connection?: Connection;
  connecting?: Promise<Connection>;
  /** By bucket. The SDK can follow a redirect too, but forgets it, and so would send everything twice. */
  routes: Map<string, Route>;
  /** When a request last succeeded. */
  answeredAt: number;
  /** The last failure that outlasted all patience while nothing else succeeded. */
  outage?: { error: unknown };
}

interface Request<Result> {
  action: Action;
  location: string;
  send: Send<Result>;
  cancelling: Cancelling;
  inDoubt: boolean;
  /** That of the latest attempt. */
  route?: Route;
}

export function placeOf(location: string): S3Place {
  const [, Bucket, Key = ""] = /^\w+:\/\/([^/]+)(?:\/(.*))?$/s.exec(location)!;
  return { Bucket, Key };
}

/** S3 Express. It lists in no order and by whole folders only, and takes no MD5. */
export function isDirectoryBucket(location: string): boolean {
  return /--xa?-s3$/.test(placeOf(location).Bucket);
}

/** A connection that failed is forgotten, so that the next attempt makes another. */
function connectionOf(line: Line): Promise<Connection> {
  line.connecting ??= connect(line.settings).catch((error: unknown) => {
    line.connecting = undefined;
    throw error;
  });
  return line.connecting;
}

async function attempt<Result>(line: Line, request: Request<Result>): Promise<Result> {
  const abortSignal = request.cancelling.enforced;
  const place = placeOf(request.location);
  abortSignal.throwIfAborted();
  line.connection = await connectionOf(line);
  request.route = line.routes.get(place.Bucket) ?? {};
  const client = line.connection.clientFor(request.route);
  const sender: Sender = { send: (command: never) => client.send(command, { abortSignal }) };
  const result = await request.send(sender, place, request.inDoubt);
  answeredEndpoints.add(line.connection.endpoint);
  line.answeredAt = line.clock.now();
  return result;
}

/** Learns from a refusal that says how to ask instead. */
function correct(line: Line, { location, route }: Request<unknown>, error: unknown): boolean {
  if (!route) return false;
  const { Bucket } = placeOf(location);
  const region = rightRegion(error);
  if (wantsVirtualHost(error) && !route.virtualHosted)
    line.routes.set(Bucket, { ...route, virtualHosted: true });
  else if (region && region !== route.region) line.routes.set(Bucket, { ...route, region });
  else return wasCorrected(error);
  return true;
}

function patienceFor({ connection }: Line, action: Action, error: unknown): number {
  if (connection && statusOf(error)) answeredEndpoints.add(connection.endpoint);
  const isKnown = !!connection && answeredEndpoints.has(connection.endpoint);
  const seemsMistyped = isUnreachable(error) && !isKnown;
  return seemsMistyped || action === "clean up" ? SHORT_PATIENCE_MS : PATIENCE_MS;
}

function failureOf({ connection }: Line, request: Request<unknown>, error: unknown): unknown {
  const { action, location, inDoubt, cancelling } = request;
  const { aborted, reason } = cancelling.asked;
  if (aborted && !VISIBLE.includes(action)) return reason;
  if (!connection)
    return new BinaryFileError(
      `Cannot get credentials for ${location}: ${causeOfFailure(error, true)}.`,
    );
  const failure = aborted
    ? new BinaryFileError(`Cannot ${action} ${location}: cancelled while S3 did not answer.`)
    : explainFailure(action, location, error, connection.signed);
  if (!VISIBLE.includes(action) || !(inDoubt || cancelling.enforced.aborted)) return failure;
  return new BinaryFileError(
    `${failure.message} S3 may have done it all the same, so look before you run this again.`,
  );
}

async function persist<Result>(line: Line, request: Request<Result>): Promise<Result> {
  const { asked, enforced } = request.cancelling;
  const patience = createPatience(line.clock);
  const earlierOutage = line.outage;
  let corrections = 0;
  // Those that queued behind a request that gave up would otherwise each wait as long again.
  const hasGivenUp = (): boolean => line.outage !== earlierOutage;
  const inTurn = (): Promise<Result> =>
    hasGivenUp() ? Promise.reject(line.outage!.error as Error) : attempt(line, request);
  try {
    for (;;) {
      try {
        return await untilAborted(line.takeTurn(inTurn), enforced);
      } catch (error) {
        if (error instanceof BinaryFileError) throw error;
        request.inDoubt ||= leavesDoubt(error);
        if (asked.aborted || hasGivenUp()) throw failureOf(line, request, error);
        if (corrections < MOST_CORRECTIONS && correct(line, request, error)) {
          corrections++;
          continue;
        }
        const limit = patienceFor(line, request.action, error);
        const again = await patience.waitOut(error, limit, asked);
        const isSilent = line.clock.now() - line.answeredAt >= PATIENCE_MS;
        if (!again && isSilent && mayPass(error)) line.outage = { error };
        if (!again || asked.aborted) throw failureOf(line, request, error);
      }
    }
  } finally {
    patience.end();
  }
}

export function createRequester(settings: StorageSettings, clock: Clock): Requester {
  const line: Line = {
    settings,
    clock,
    takeTurn: createTurns(2 * CONNECTIONS),
    routes: new Map(),
    answeredAt: clock.now(),
  };
  return async (action, location, send) => {
    const cancelling = watchCancelling(settings.signal, LINGERING.includes(action) ? GRACE_MS : 0);
    try {
      return await persist(line, { action, location, send, cancelling, inDoubt: false });
    } finally {
      cancelling.end();
    }
  };
}
