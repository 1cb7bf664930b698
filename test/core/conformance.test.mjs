import { test } from "vitest";
import { answerTo, ARCHIVE_CASES, argumentsOf, CASES, expectedAnswer } from "../support/cases.mjs";
import { layOut } from "../support/files.mjs";

test.concurrent.for([...CASES, ...ARCHIVE_CASES])(
  "gives Spark's answer: $name",
  async (recorded, { expect }) => {
    const root = layOut(recorded.files);
    const answer = await answerTo(recorded, argumentsOf(recorded, root), (out) =>
      out.replaceAll(root, () => "$ROOT"),
    );
    expect(answer).toEqual(expectedAnswer(recorded, expect));
  },
);
