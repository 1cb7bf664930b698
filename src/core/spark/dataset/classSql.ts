// Class numbers to names, in Spark's SQL, which alone reaches into lists in every language.
import type { ClassList } from "../../formats/parquet/featureTrees";
import { sameName, type DataType } from "../../table/types";

/** Spark fills in `${…}` before it parses, so a dollar is escaped too. */
function sqlText(text: string): string {
  const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `'${text.replace(/[\\']/g, "\\$&").replace(/[$\p{Cc}]/gu, escape)}'`;
}

export function sqlName(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

/** `input` with names for the numbers in `lists`. */
export function namedSql(input: string, type: DataType, lists: ClassList[], depth = 0): string {
  if (!lists.length) return input;
  if (type.kind === "array") {
    const item = `item${depth}`;
    return `transform(${input}, ${item} -> ${namedSql(item, type.element, lists, depth + 1)})`;
  }
  if (type.kind === "struct") {
    const members = type.fields.map(({ name, type }) => {
      const inside = lists
        .filter(({ path }) => sameName(path[0], name))
        .map(({ path, names }) => ({ path: path.slice(1), names }));
      return `${sqlText(name)}, ${namedSql(`${input}[${sqlText(name)}]`, type, inside, depth)}`;
    });
    return `if(${input} IS NULL, NULL, named_struct(${members.join(", ")}))`;
  }
  const [{ names }] = lists;
  const name = `get(array(${names.map(sqlText).join(", ")}), try_cast(${input} AS INT))`;
  return `if(${input} < ${names.length}, ${name}, string(${input}))`;
}
