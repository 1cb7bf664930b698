import { Verdict } from "../../scan/reasons";
import { withVerdicts, type Scan } from "../../scan/scan";
import { entryName } from "../../table/fileIndex";
import { CARD_NAME } from "./cardText";

/** A Hugging Face dataset has its card beside its shards. */
export function withoutCards(scan: Scan): Scan {
  const { entries, rows } = scan.index;
  const cards = rows.filter((entry) => entryName(entries, entry) === CARD_NAME);
  if (!cards.length) return scan;
  const verdicts = scan.verdicts.slice();
  for (const entry of cards) verdicts[entry] = Verdict.NotData;
  return withVerdicts(scan, verdicts);
}
