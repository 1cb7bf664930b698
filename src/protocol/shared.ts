// The little of the core that the webview needs. None of it depends on Node.
export { isCancellation, messageOf } from "../core/base/errors";
export { FORMATS, READ_FORMATS, type Format } from "../core/base/formats";
export {
  optionValue,
  tidyChoices,
  withOptions,
  withoutSecretOptions,
  type DatasetChoices,
} from "../core/base/query";
export { describeCounts, describeNotExamined } from "../core/check/words";
export { ARCHIVE_OPTIONS } from "../core/scan/options";
export type { Fix, SkippedGroup } from "../core/scan/reasons";
export { formatBytes, formatCount, hexByte, plural } from "../core/base/words";
