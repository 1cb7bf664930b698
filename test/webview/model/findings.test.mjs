import { expect, test } from "vitest";
import { FINDING_KINDS } from "../../../src/protocol/facets";
import { findingFilters, headline, restInShort } from "../../../webview/model/findings";

const none = Object.fromEntries(FINDING_KINDS.map((kind) => [kind, 0]));
const findings = ({ counts, ...more } = {}) => ({
  checked: 12,
  counts: { ...none, ...counts },
  rowless: [],
  notExamined: {},
  ...more,
});
const texts = (counts) => findingFilters(findings({ counts })).map(({ text }) => text);

test("no problems is said bare only when everything was examined", () => {
  expect(headline(findings())).toBe("Checked 12 files. No problems.");
  expect(headline(findings({ notExamined: { "JPEG XL image": 3 } }))).toBe(
    "Checked 12 files. No problems in those examined. Not examined for damage: JPEG XL image (3).",
  );
  expect(headline(findings({ notExamined: { "JPEG XL image": 12 } }))).not.toMatch(/No problems/);
});

test("what has no row is a problem too", () => {
  const found = findings({ rowless: [{ problem: "empty", count: 2 }], notExamined: { text: 3 } });
  expect([headline(found), restInShort(found)]).toEqual([
    "Checked 12 files:",
    "2 empty files, 3 not examined",
  ]);
});

test("leaks and conflicts come first, and stand in for copies across folders", () => {
  expect(texts({ corrupt: 2, duplicate: 3, crossing: 3, conflict: 1, leak: 2 })).toEqual([
    "2 leaks",
    "1 label conflict",
    "2 corrupt",
    "3 duplicates",
  ]);
  expect(texts({ duplicate: 1, crossing: 1 })).toEqual(["1 duplicate", "1 across folders"]);
});
