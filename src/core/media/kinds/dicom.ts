import type { Kind } from "../common/kind";

export const dicom: Kind = {
  type: "dcm",
  name: "DICOM",
  medium: "scan",
  extensions: ["dcm", "dicom"],
  inconclusive: true,
};
