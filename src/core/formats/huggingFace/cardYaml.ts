// Reads and replaces the part of a card's YAML that describes the data. The rest stays byte for byte.
import { isMap, isNode, isScalar, parseDocument, stringify } from "yaml";
import { BinaryFileError, messageOf } from "../../base/errors";
import { FIRST_BODY, OWN_KEYS, splitCard } from "./cardText";

export interface DataFiles {
  split: string;
  path: string | string[];
}

export interface CardConfig {
  config_name: string;
  default?: boolean;
  description?: string;
  data_dir?: string;
  data_files?: string | (string | DataFiles)[];
}

export interface CardFeature {
  name: string;
  dtype?: string | { class_label?: { names: Record<string, string> | string[] } };
}

export interface CardInfo {
  config_name?: string;
  features?: CardFeature[];
  splits?: { name: string; num_bytes?: number; num_examples: number }[];
  download_size?: number;
  dataset_size?: number;
}

export interface CardData {
  configs: CardConfig[];
  /** One for each config. */
  infos: CardInfo[];
}

export interface Card extends CardData {
  /** The user's own YAML, and what follows it. */
  otherKeys: string;
  body: string;
}

/** Python's YAML is 1.1, where a bare `no` or `007` is no text, so all text is quoted. */
const STYLE = {
  version: "1.1",
  defaultStringType: "QUOTE_DOUBLE",
  defaultKeyType: "PLAIN",
  doubleQuotedAsJSON: true,
  aliasDuplicateObjects: false,
  lineWidth: 0,
} as const;
/** JSON leaves these as they are, but Python's YAML refuses them or takes them for line ends. */
const UNPRINTABLE = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;

function listOfMaps<Each>(value: unknown, key: string): Each[] {
  const items = [value ?? []].flat();
  if (items.every((item) => item && typeof item === "object")) return items as Each[];
  throw new Error(`${key} is not as datasets writes it`);
}

function parseHead(head: string): Omit<Card, "body"> {
  const document = parseDocument(head, { version: "1.1" });
  const { contents, errors } = document;
  if (errors.length) throw new Error(errors[0].message.split("\n")[0].replace(/:$/, ""));
  if (!contents) return { configs: [], infos: [], otherKeys: head };
  // The Hub's own library writes `{}` for a card without metadata.
  if (head.trim() === "{}") return { configs: [], infos: [], otherKeys: "" };
  if (!isMap(contents) || contents.flow) throw new Error("it is not a block of keys and values");
  let otherKeys = head;
  for (const { key, value } of contents.items.toReversed()) {
    if (!isScalar(key) || !OWN_KEYS.includes(key.value as string)) continue;
    const end = (isNode(value) ? value : key).range[1];
    otherKeys = otherKeys.slice(0, key.range[0]) + otherKeys.slice(end).replace(/^[ \t]*\r?\n/, "");
  }
  const data = document.toJS() as Record<string, unknown>;
  return {
    configs: listOfMaps(data.configs, "configs"),
    infos: listOfMaps(data.dataset_info, "dataset_info"),
    otherKeys,
  };
}

/** For reading a dataset. Throws with the cause alone. */
export function parseCardData(text: string): CardData {
  return parseHead(splitCard(text).head);
}

/** Without text, it gives a new card. */
export function parseCard(text: string | undefined, path: string): Card {
  const { head, body } = splitCard(text ?? FIRST_BODY);
  try {
    return { ...parseHead(head), body };
  } catch (error) {
    throw new BinaryFileError(
      `Cannot update the YAML at the head of ${path}: ${messageOf(error)}. Mend it, or move the file away.`,
    );
  }
}

export function formatCard({ configs, infos, otherKeys, body }: Card): string {
  const data = { configs, dataset_info: infos.length === 1 ? infos[0] : infos };
  const yaml = stringify(data, STYLE).replace(
    UNPRINTABLE,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return `---\n${otherKeys}${yaml}---\n${body}`;
}
