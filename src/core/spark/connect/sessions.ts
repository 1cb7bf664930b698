// Opens a session that has our settings, and that nobody else uses.
import { randomUUID } from "node:crypto";
import { BinaryFileError } from "../../base/errors";
import { READ_NO_SETTING, type Channel, type Sender } from "./channel";
import { isRefusal, isSessionGone } from "./failures";
import { askOnLeaving, askPatiently, type Patience } from "./retries";
import { keyValues } from "./treeMessages";

type Settings = Record<string, string>;

interface ConfigResponse {
  serverSessionId?: string;
  pairs: { key: string; value?: string }[];
}

/** Notes the server's name for the session, which later requests repeat. */
async function askConfig(
  channel: Channel,
  sender: Sender,
  request: object,
  patience: Patience,
): Promise<Settings> {
  const response = await askPatiently<ConfigResponse>(channel, "Config", sender, request, patience);
  sender.serverSessionId ??= response.serverSessionId || undefined;
  return Object.fromEntries(response.pairs.map(({ key, value = "" }) => [key, value]));
}

export async function configure(
  channel: Channel,
  sender: Sender,
  settings: Settings,
  patience: Patience,
): Promise<void> {
  const request = { operation: { set: { pairs: keyValues(settings) } } };
  await askConfig(channel, sender, request, patience);
}

/** Gives the settings that the copy still lacks: before 4.1, Spark cannot clone a session. */
async function copySession(
  channel: Channel,
  original: Sender,
  copy: Sender,
  patience: Patience,
): Promise<Settings> {
  // As for pyspark, the first request makes the session if it is not there.
  await askConfig(channel, original, READ_NO_SETTING, patience);
  try {
    const request = { newSessionId: copy.sessionId };
    await askPatiently(channel, "CloneSession", original, request, patience);
    return {};
  } catch (error) {
    if (!isRefusal(error)) throw error;
  }
  const readAll = { operation: { getAll: {} } };
  const wanted = await askConfig(channel, original, readAll, patience);
  const present = await askConfig(channel, copy, readAll, patience);
  return Object.fromEntries(
    Object.entries(wanted).filter(([key, value]) => present[key] !== value),
  );
}

export interface OwnSession {
  sender: Sender;
  /** All that was set in it. */
  settings: Settings;
}

/** A session that cannot be released now times out on the server. */
export async function releaseSession(channel: Channel, sender: Sender): Promise<void> {
  if (channel.answered) await askOnLeaving(channel, "ReleaseSession", sender, {});
}

/** With `joined`, the session starts as a copy of that one, so that its owner never sees our settings. */
export async function openSession(
  channel: Channel,
  joined: Sender | undefined,
  ours: Settings,
  patience: Patience,
): Promise<OwnSession> {
  const sender = { sessionId: randomUUID() };
  try {
    const inherited = joined && (await copySession(channel, joined, sender, patience));
    const settings = { ...inherited, ...ours };
    await configure(channel, sender, settings, patience);
    return { sender, settings };
  } catch (error) {
    await releaseSession(channel, sender);
    if (!joined || !isSessionGone(error)) throw error;
    throw new BinaryFileError(
      `The session ${joined.sessionId} at ${channel.address} has ended, and its settings with it. Give another session_id, or none.`,
      error.errorClass,
    );
  }
}
