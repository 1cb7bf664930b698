/** Bytes come from a process as views of a larger buffer. VS Code would send the page all of it, or a Buffer as JSON. */
export function withOwnBytes(value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value as Uint8Array);
  if (typeof value !== "object" || !value || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, withOwnBytes(each)]));
}
