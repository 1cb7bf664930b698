// One job on the cluster, followed across as many connections as it takes.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { status } from "@grpc/grpc-js";
import { BinaryFileError } from "../../base/errors";
import type { Channel, Sender } from "./channel";
import { CallFailure, isJobGone, isRefusal } from "./failures";
import type { ExecuteResponse } from "./messages";
import { askOnLeaving, startBackoff, type Following } from "./retries";
import type { Relation } from "./treeMessages";

export type Plan = { root: Relation } | { command: object };

interface Job {
  channel: Channel;
  sender: Sender;
  plan: Plan;
  operationId: string;
  /** The server has shown that it has the job. */
  started: boolean;
  reattached?: boolean;
  lastResponseId?: string;
}

const INTERRUPT_BY_ID = 3;
const REATTACHABLE = [{ reattach: { reattachable: true } }];

function send(job: Job, signal: AbortSignal): AsyncGenerator<ExecuteResponse> {
  const { plan, operationId } = job;
  const request = { plan, operationId, options: REATTACHABLE };
  return job.channel.stream("ExecutePlan", job.sender, request, signal);
}

function reattach(job: Job, signal: AbortSignal): AsyncGenerator<ExecuteResponse> {
  const { operationId, lastResponseId } = job;
  job.reattached = true;
  return job.channel.stream("ReattachExecute", job.sender, { operationId, lastResponseId }, signal);
}

/** Without its own name for the session, a server that has restarted says the same of a write that it has done. */
function neverArrived({ started, plan, sender }: Job, errorClass?: string): boolean {
  const canTell = "root" in plan || sender.serverSessionId !== undefined;
  return errorClass === "INVALID_HANDLE.OPERATION_NOT_FOUND" && !started && canTell;
}

/** Spark ends a stream every few minutes. Only `resultComplete` says that the answer is whole. */
async function* follow(job: Job, following: Following): AsyncGenerator<ExecuteResponse> {
  let backoff = startBackoff(job.channel, following);
  let open = send;
  let endedCleanly = false;
  for (;;) {
    try {
      for await (const response of open(job, following.signal)) {
        job.started = true;
        job.lastResponseId = response.responseId;
        backoff = startBackoff(job.channel, following);
        if (response.resultComplete) return;
        yield response;
      }
      job.started = true;
      endedCleanly = true;
      backoff = startBackoff(job.channel, following);
      open = reattach;
    } catch (error) {
      const refusal = isRefusal(error) ? error : undefined;
      // Spark 3.4 cannot reattach, and gives the whole answer in one stream.
      if (refusal?.status === status.UNIMPLEMENTED && endedCleanly) return;
      const wasResent = refusal?.errorClass === "INVALID_HANDLE.OPERATION_ALREADY_EXISTS";
      if (open === reattach && neverArrived(job, refusal?.errorClass)) {
        open = send;
        continue;
      }
      if (!wasResent) await backoff(error);
      job.started ||= wasResent;
      open = reattach;
    }
  }
}

/** Lets the server forget what has arrived. */
function release({ channel, sender, operationId }: Job, responseId?: string): Promise<unknown> {
  const extent = responseId ? { until: { responseId } } : { all: {} };
  return askOnLeaving(channel, "ReleaseExecute", sender, { operationId, ...extent });
}

/** Whether the cluster heard it. */
async function interrupt(job: Job): Promise<boolean> {
  const { channel, sender, operationId } = job;
  const request = { type: INTERRUPT_BY_ID, operationId };
  const ask = () => askOnLeaving<{ ids: string[] }>(channel, "Interrupt", sender, request);
  const answer = await ask();
  if (!answer || answer.ids.length || job.started) return answer !== undefined;
  // It may have overtaken the request that starts the job.
  await sleep(channel.timings.leavingMs / 10);
  return (await ask()) !== undefined;
}

/** Spark reports a job's own failure as internal. Any other refusal to reattach, as of a token that ran out, is not about the job. */
function hasFailed({ reattached }: Job, error: unknown): boolean {
  if (isJobGone(error) || !isRefusal(error)) return false;
  return error.status === status.INTERNAL || !reattached;
}

function unknownOutcome(cause: string): BinaryFileError {
  return new BinaryFileError(
    `${cause.replace(/\.$/, "")}. The write was not repeated, and the cluster may have finished it or may yet. Look at the destination before you export again.`,
  );
}

/** A job outlives its connection, so one that is left early is interrupted. */
export async function* runJob(
  channel: Channel,
  sender: Sender,
  plan: Plan,
  following: Following,
): AsyncGenerator<ExecuteResponse> {
  following.signal.throwIfAborted();
  const job: Job = { channel, sender, plan, operationId: randomUUID(), started: false };
  const writes = "command" in plan;
  let leftEarly = true;
  let releasing: Promise<unknown> | undefined;
  try {
    for await (const response of follow(job, following)) {
      if (response.responseId)
        releasing ??= release(job, response.responseId).then(() => {
          releasing = undefined;
        });
      yield response;
    }
    leftEarly = false;
  } catch (error) {
    leftEarly = false;
    if (hasFailed(job, error)) throw error;
    const stopped = await interrupt(job);
    if (writes && error instanceof CallFailure) throw unknownOutcome(error.message);
    if (writes && !stopped)
      throw unknownOutcome(`Spark Connect at ${channel.address} could not be told to stop.`);
    throw error;
  } finally {
    if (leftEarly) await interrupt(job);
    void release(job);
  }
}
