// The ends of a histogram's axis, as boxes that take any limit.
import type { JSX } from "preact";
import type { Facet } from "../../../src/protocol/data";
import { columnOfFacet, facetOf } from "../../../src/protocol/facets";
import { setFilters, store } from "../../state/store";

const ENDS = [
  { op: ">=", sign: "≥", words: "at least" },
  { op: "<", sign: "<", words: "under" },
] as const;

type End = (typeof ENDS)[number];

export function Bounds({
  facet,
  title,
  least,
  most,
  typed,
}: Extract<Facet, { kind: "range" }>): JSX.Element {
  const filters = store.state.filters.flatMap((filter) =>
    filter.kind === "compare" && facetOf(filter) === facet ? [filter] : [],
  );
  const limitAt = ({ op }: End): number => Number(filters.find((each) => each.op === op)?.value);

  function setLimit(end: End, given: number): void {
    // Whole numbers pass either test against 22.5 as they do against 23.
    const limit = typed === "whole" ? Math.ceil(given) : given;
    const column = columnOfFacet(facet)!;
    setFilters(
      facet,
      ENDS.flatMap((each) => {
        const value = each === end ? limit : limitAt(each);
        return Number.isNaN(value)
          ? []
          : [{ kind: "compare" as const, column, op: each.op, value: String(value) }];
      }),
    );
  }

  return (
    <div class="axis bounds dim">
      {ENDS.map((end, i) => (
        <label key={end.op}>
          {end.sign}
          <input
            type="number"
            step="any"
            aria-label={`${title} ${end.words}`}
            placeholder={[least, most][i]}
            key={String(limitAt(end))}
            defaultValue={Number.isNaN(limitAt(end)) ? "" : String(limitAt(end))}
            onChange={(event) => setLimit(end, event.currentTarget.valueAsNumber)}
          />
        </label>
      ))}
    </div>
  );
}
