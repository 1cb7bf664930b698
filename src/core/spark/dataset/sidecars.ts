// Sidecars, as a second table of files that is joined by path.
import { escapeGlob } from "../../base/glob";
import {
  alias,
  call,
  column,
  equal,
  isIn,
  literal,
  not,
  or,
  rlike,
  takeName,
  variable,
  when,
  where,
  type Expression,
  type Frame,
  type Operation,
  type Read,
} from "../trees";
import { decodeText } from "./decoding";
import type { SidecarFacts } from "./facts";
import { anyOf, textPattern, withoutExtension } from "./paths";

const PATH = column("path");
const PLACES = { beside: "beside it", mirrored: "in the labels tree" };

/** What all the sidecars of a plan share. */
export interface SidecarSetting {
  all: SidecarFacts[];
  /** The main table's inputs. */
  paths: string[];
  /** For reading other files from the same storage. */
  options: Record<string, string>;
  /** Whether sidecars may be members of archives. */
  archives: boolean;
  /** The names of all columns. */
  taken: string[];
}

export function anyCaseGlob(text: string): string {
  return escapeGlob(text).replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);
}

function hasExtension(path: Expression, sidecars: SidecarFacts[]): Expression {
  const extensions = sidecars.map(({ extension }) => textPattern(extension));
  return rlike(path, `(?iu)[^/]\\.${anyOf(extensions)}\\z`);
}

function listing(paths: string[], options: Record<string, string>): Read {
  return { format: "binaryFile", options: { ...options, recursiveFileLookup: "true" }, paths };
}

function addEmptyFiles(paths: string[], ...more: Expression[]): Operation[] {
  if (!paths.length) return [];
  const path = alias(call("explode", call("array", ...paths.map(literal))), "path");
  const empty: Frame = {
    name: "empty",
    comment: "Spark lists no empty file",
    source: "oneRow",
    operations: [{ kind: "select", columns: [path, ...more] }],
  };
  return [{ kind: "union", others: [empty] }];
}

/** With the columns `path` and `text`. */
function sidecarFrame(facts: SidecarFacts, { options, archives }: SidecarSetting): Frame {
  const { extension, anyCase, forms, empty } = facts;
  const glob = `*.${anyCase ? anyCaseGlob(extension) : escapeGlob(extension)}`;
  // `pathGlobFilter` would leave the archives out, and `archivePathFilter` passes every plain file.
  const filter = archives ? "archivePathFilter" : "pathGlobFilter";
  const text = alias(decodeText(column("content"), PATH, forms), "text");
  return {
    name: "sidecars",
    comment:
      empty === "rest"
        ? "Every file has a sidecar. Spark lists no empty file, so one that is not among these is empty."
        : "The text of each sidecar",
    source: listing(facts.paths, { ...options, [filter]: glob }),
    operations: [
      ...(archives ? [where(hasExtension(PATH, [facts]))] : []),
      { kind: "select", columns: [PATH, text] },
      ...addEmptyFiles(empty === "rest" ? [] : empty, alias(literal(""), "text")),
    ],
  };
}

function keyOfOwner(
  path: Expression,
  place: keyof typeof PLACES,
  { all }: SidecarSetting,
): Expression {
  const mirrored = call("regexp_replace", path, "(?s)^(.*)/images/", "$1/labels/");
  const key = withoutExtension(place === "beside" ? path : mirrored);
  const hasOrphans = all.some(({ orphans }) => orphans?.length !== 0);
  const ofOwners = hasOrphans
    ? when([{ condition: not(hasExtension(path, all)), value: key }])
    : key;
  return variable(
    "wanted",
    `Where a file's sidecar would be ${PLACES[place]}, without the extension`,
    ofOwners,
  );
}

/** Adds the column `name`, with the `path` or the `text` of each file's sidecar. */
function lookUp(
  path: Expression,
  { places }: SidecarFacts,
  wanted: { from: Frame; column: string; name: string },
  setting: SidecarSetting,
): Operation[] {
  const taken = [...setting.taken, wanted.name];
  const key = takeName("_key", taken);
  const names = places.map((place) =>
    places.length > 1 ? takeName(`_${place}`, taken) : wanted.name,
  );
  // Of a.TXT and a.txt, the last counts.
  const value = call("max_by", column(wanted.column), PATH);
  const groups = [alias(withoutExtension(PATH), key)];
  const joins = places.flatMap((place, i): Operation[] => {
    const other: Frame = {
      name: place,
      source: wanted.from,
      operations: [{ kind: "aggregate", groups, values: [alias(value, names[i])] }],
    };
    const on = equal(keyOfOwner(path, place, setting), column(key));
    return [
      { kind: "join", other, on, how: "left" },
      { kind: "drop", names: [key] },
    ];
  });
  if (places.length === 1) return joins;
  const first = call("coalesce", ...names.map((name) => column(name)));
  return [
    ...joins,
    { kind: "withColumn", name: wanted.name, value: first },
    { kind: "drop", names },
  ];
}

function withoutSidecarRows(
  path: Expression,
  facts: SidecarFacts,
  from: Frame,
  setting: SidecarSetting,
): Operation {
  const isOther = not(hasExtension(path, [facts]));
  if (facts.orphans)
    return where(facts.orphans.length ? or(isOther, isIn(path, facts.orphans)) : isOther);
  const name = takeName("_sidecar", [...setting.taken]);
  const count = takeName("_owners", [...setting.taken]);
  const other: Frame = {
    name: "used",
    comment: "The sidecars that belong to a file give no row",
    source: listing(setting.paths, setting.options),
    operations: [
      { kind: "select", columns: [PATH] },
      ...addEmptyFiles(facts.emptyOwners),
      ...lookUp(PATH, facts, { from, column: "path", name }, setting),
      // Grouping hides this listing's own `_metadata` from the join's condition.
      { kind: "aggregate", groups: [column(name)], values: [alias(call("count", PATH), count)] },
    ],
  };
  return { kind: "join", other, on: equal(path, column(name)), how: "left_anti" };
}

export function addSidecar(
  path: Expression,
  facts: SidecarFacts,
  setting: SidecarSetting,
): Operation[] {
  const from = sidecarFrame(facts, setting);
  const name = facts.column;
  const operations = [
    withoutSidecarRows(path, facts, from, setting),
    ...lookUp(path, facts, { from, column: "text", name }, setting),
  ];
  if (facts.empty !== "rest") return operations;
  const value = call("coalesce", column(name), literal(""));
  return [...operations, { kind: "withColumn", name, value }];
}
