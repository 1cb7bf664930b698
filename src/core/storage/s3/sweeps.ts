// Reads the keys of many folders in few requests, by listing without a delimiter.
import { compareText } from "../../base/textOrder";
import { CONNECTIONS } from "./connection";
import { mayPass, statusOf } from "./failures";
import { askForPage, type ListedObject, type Page } from "./listing";
import { isDirectoryBucket, type Requester } from "./requests";

export interface Sweep {
  request: Requester;
  /** The bucket's location, with its slash. */
  root: string;
  ended: AbortSignal;
  /** Called once for each prefix. What is not `whole` is the first of its keys, perhaps none. */
  found(prefix: string, objects: ListedObject[], whole: boolean): void;
}

/** The deepest folder that is or holds them all. */
function commonPrefix(prefixes: string[]): string {
  const first = prefixes[0];
  const last = prefixes.at(-1)!;
  let shared = 0;
  while (shared < first.length && first[shared] === last[shared]) shared++;
  return first.slice(0, first.slice(0, shared).lastIndexOf("/") + 1);
}

/** Undefined if it is refused, as by a policy that allows only the folders themselves. */
function flatPage(
  { request, root }: Sweep,
  Prefix: string,
  from: { StartAfter?: string; ContinuationToken?: string },
): Promise<Page | undefined> {
  return request("list", (root + Prefix).slice(0, -1), (client, { Bucket }) =>
    askForPage(client, { Bucket, Prefix, ...from }).catch((error: unknown) => {
      if (!statusOf(error) || mayPass(error)) throw error;
      return undefined;
    }),
  );
}

function isAscending(objects: ListedObject[], after: string): boolean {
  return objects.every(({ key }, i) => compareText(objects[i - 1]?.key ?? after, key) < 0);
}

/** The objects of each prefix, up to the last prefix that they reach. Both are in order. */
function shareOut(prefixes: string[], objects: ListedObject[]): ListedObject[][] {
  const shares: ListedObject[][] = [[]];
  for (const object of objects) {
    while (shares.length < prefixes.length && compareText(prefixes[shares.length], object.key) <= 0)
      shares.push([]);
    if (object.key.startsWith(prefixes[shares.length - 1])) shares.at(-1)!.push(object);
  }
  return shares;
}

function giveUp(sweep: Sweep, prefixes: string[]): void {
  for (const prefix of prefixes) sweep.found(prefix, [], false);
}

/**
 * One page starts at the first prefix and settles at least that one, so a subtree that is not wanted
 * costs a page at most. The rest goes on in two halves at once.
 */
async function sweepInOrder(sweep: Sweep, prefixes: string[]): Promise<void> {
  if (!prefixes.length || sweep.ended.aborted) return;
  const StartAfter = prefixes.length > 1 ? prefixes[0] : undefined;
  const page = await flatPage(sweep, commonPrefix(prefixes), { StartAfter });
  if (!page || !isAscending(page.objects, StartAfter ?? "")) return giveUp(sweep, prefixes);
  const shares = shareOut(prefixes, page.objects);
  const isCut = (i: number): boolean =>
    !!page.next && !!page.objects.at(-1)?.key.startsWith(prefixes[i]);
  if (shares.length > 1 && isCut(shares.length - 1)) shares.pop();
  // A folder exists by its keys, so one that shows none is asked for by itself.
  for (const [i, objects] of shares.entries())
    sweep.found(prefixes[i], objects, objects.length > 0 && !isCut(i));
  const rest = prefixes.slice(shares.length);
  if (!page.next) return giveUp(sweep, rest);
  const half = Math.ceil(rest.length / shares.length / 2) * shares.length;
  await Promise.all([
    sweepInOrder(sweep, rest.slice(0, half)),
    sweepInOrder(sweep, rest.slice(half)),
  ]);
}

/** Only a listing that ends says anything. It gets as long as asking for each folder would take. */
async function sweepUnordered(sweep: Sweep, prefixes: string[]): Promise<void> {
  const objects: ListedObject[] = [];
  let ContinuationToken: string | undefined;
  for (let left = prefixes.length; left > 0 && !sweep.ended.aborted; left -= CONNECTIONS) {
    const page = await flatPage(sweep, commonPrefix(prefixes), { ContinuationToken });
    if (!page) break;
    objects.push(...page.objects);
    ContinuationToken = page.next;
    if (page.next) continue;
    objects.sort((a, b) => compareText(a.key, b.key));
    const shares = shareOut(prefixes, objects);
    for (const [i, prefix] of prefixes.entries()) sweep.found(prefix, shares[i] ?? [], true);
    return;
  }
  giveUp(sweep, prefixes);
}

/** No prefix may lie within another. */
export function sweepFolders(sweep: Sweep, prefixes: string[]): Promise<void> {
  const run = isDirectoryBucket(sweep.root) ? sweepUnordered : sweepInOrder;
  return run(sweep, prefixes.toSorted(compareText));
}
