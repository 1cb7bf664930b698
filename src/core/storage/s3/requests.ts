// Sends requests to S3, and again if the bucket is in another region or a body breaks off.
import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { S3Client } from "@aws-sdk/client-s3";
import { BinaryFileError, isCancellation } from "../../base/errors";
import type { StorageSettings } from "../port/storage";
import { connect, type Connection } from "./connection";
import { BrokenBody, causeOfFailure, explainFailure, rightRegion } from "./failures";

export interface S3Place {
  Bucket: string;
  Key: string;
}

type Sender = Pick<S3Client, "send">;

/** Sends one request, or several that belong together. `action` completes "Cannot … s3://…". */
export type Requester = <Result>(
  action: string,
  location: string,
  send: (client: Sender, place: S3Place) => Promise<Result>,
) => Promise<Result>;

/** The SDK retries a request, but not a body that breaks off after its headers. */
const MOST_ATTEMPTS = 4;

export function placeOf(location: string): S3Place {
  const [, Bucket, Key = ""] = /^\w+:\/\/([^/]+)(?:\/(.*))?$/s.exec(location)!;
  return { Bucket, Key };
}

export function createRequester({ anonymous, signal }: StorageSettings): Requester {
  let connecting: Promise<Connection> | undefined;
  // The SDK can follow a redirect too, but forgets it, and so would send everything twice.
  const bucketRegions = new Map<string, string>();
  // Every request under way listens to it.
  const shared = AbortSignal.any(signal ? [signal] : []);
  setMaxListeners(0, shared);

  /** A connection that failed is forgotten, so that the next request tries again. */
  async function connectFor(location: string): Promise<Connection> {
    connecting ??= connect(anonymous);
    try {
      return await connecting;
    } catch (error) {
      connecting = undefined;
      throw new BinaryFileError(
        `Cannot get credentials for ${location}: ${causeOfFailure(error, true)}.`,
      );
    }
  }

  return async (action, location, send) => {
    // Cleaning up after a cancellation needs requests too.
    const abortSignal = action === "list" || action === "read" ? shared : undefined;
    const { clientIn, signed } = await connectFor(location);
    const place = placeOf(location);
    for (let attempt = 1; ; attempt++) {
      abortSignal?.throwIfAborted();
      const triedRegion = bucketRegions.get(place.Bucket);
      const sender: Sender = {
        send: (command: never) => clientIn(triedRegion).send(command, { abortSignal }),
      };
      try {
        return await send(sender, place);
      } catch (error) {
        abortSignal?.throwIfAborted();
        if (isCancellation(error) || error instanceof BinaryFileError) throw error;
        const region = rightRegion(error);
        const isElsewhere = region !== undefined && region !== triedRegion;
        const worthRetrying = isElsewhere || error instanceof BrokenBody;
        if (!worthRetrying || attempt === MOST_ATTEMPTS)
          throw explainFailure(action, location, error, signed);
        if (isElsewhere) bucketRegions.set(place.Bucket, region);
        else await sleep(100 * 2 ** attempt);
      }
    }
  };
}
