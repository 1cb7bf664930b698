// Used by the webview too, so nothing here may depend on Node.

/** What the bytes of a file say it is. */
export interface Sniffed {
  /** Its usual extension; "txt" for text and "" if unknown. */
  type: string;
  mime: string;
  /** For people: "PNG image". */
  label: string;
}
