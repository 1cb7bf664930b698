import { test } from "vitest";
import {
  answerTo,
  ARCHIVE_CASES,
  argumentsOf,
  CASES,
  expectedAnswer,
  featuresOf,
  withoutTwins,
} from "../support/cases.mjs";
import { layOut, withRootAs } from "../support/files.mjs";
import { has, need } from "../support/system.mjs";

test.concurrent.for([...CASES, ...ARCHIVE_CASES])(
  "gives Spark's answer: $name",
  async (whole, context) => {
    const { expect } = context;
    need(context, ...featuresOf(whole));
    const recorded = has("letterCase") ? whole : withoutTwins(whole);
    const root = layOut(recorded.files);
    const answer = await answerTo(recorded, argumentsOf(recorded, root), (out) =>
      withRootAs("$ROOT", root, out),
    );
    expect(answer).toEqual(expectedAnswer(recorded, expect));
  },
);
