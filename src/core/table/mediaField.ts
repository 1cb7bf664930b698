// The hidden column `_media`, which Spark lacks.
import { field, type Field } from "./types";

/** The fields that follow `type`, in order. */
export const MEASURES = ["width", "height", "channels", "duration", "sampleRate", "pages"] as const;
export type Measure = (typeof MEASURES)[number];

export const MEDIA: Field = field("_media", {
  kind: "struct",
  fields: [
    field("type", "string"),
    ...MEASURES.map((name) => field(name, name === "duration" ? "double" : "integer")),
  ],
});
