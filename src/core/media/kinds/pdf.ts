import type { Kind } from "../common/kind";

export const pdf: Kind = {
  type: "pdf",
  medium: "document",
  extensions: ["pdf"],
  confirm: () => true,
  maySniffAs: ["txt"],
};
