// Turns a video's key frame into a picture, with the browser's own codecs.
import type { Preview } from "../../src/protocol/data";

type KeyFrame = NonNullable<Preview["keyFrame"]>;

const LONGEST_WAIT_MS = 10_000;
const MICROSECONDS = 1e6;
const QUALITY = 0.85;

/** A browser has few decoders to give, and the player needs one, so frames take turns at one. */
let lastTurn: Promise<unknown> = Promise.resolve();

async function decodeLast({ config, bytes, packets }: KeyFrame): Promise<VideoFrame | undefined> {
  let last: VideoFrame | undefined;
  const decoder = new VideoDecoder({
    output(frame) {
      last?.close();
      last = frame;
    },
    // `flush` fails as well.
    error() {},
  });
  function close(): void {
    if (decoder.state !== "closed") decoder.close();
  }
  const timer = setTimeout(close, LONGEST_WAIT_MS);
  try {
    decoder.configure(config);
    let at = 0;
    for (const { length, timestamp } of packets) {
      const data = bytes.subarray(at, at + length);
      const type = at ? "delta" : "key";
      decoder.decode(new EncodedVideoChunk({ type, data, timestamp: timestamp * MICROSECONDS }));
      at += length;
    }
    await decoder.flush();
  } catch {
    // What was decoded before the failure still serves.
  } finally {
    clearTimeout(timer);
    close();
  }
  return last;
}

function drawUpright(frame: VideoFrame, keyFrame: KeyFrame, size: number): Promise<Blob> {
  const { rotation, mirrored } = keyFrame;
  const scale = Math.min(1, size / Math.max(keyFrame.width, keyFrame.height));
  const width = Math.max(1, Math.round(keyFrame.width * scale));
  const height = Math.max(1, Math.round(keyFrame.height * scale));
  const canvas = new OffscreenCanvas(width, height);
  const context = canvas.getContext("2d")!;
  context.imageSmoothingQuality = "high";
  context.translate(width / 2, height / 2);
  if (mirrored) context.scale(-1, 1);
  context.rotate((rotation * Math.PI) / 180);
  const [across, down] = rotation % 180 ? [height, width] : [width, height];
  context.drawImage(frame, -across / 2, -down / 2, across, down);
  return canvas.convertToBlob({ type: "image/jpeg", quality: QUALITY });
}

/** Nothing, where the browser cannot decode it. `size` is the longest side. */
export function drawPoster(
  keyFrame: KeyFrame,
  size: number,
  signal: AbortSignal,
): Promise<Blob | undefined> {
  const turn = lastTurn.then(async () => {
    if (signal.aborted || !("VideoDecoder" in globalThis)) return undefined;
    const frame = await decodeLast(keyFrame);
    try {
      return frame && (await drawUpright(frame, keyFrame, size));
    } finally {
      frame?.close();
    }
  });
  const settled = turn.catch(() => undefined);
  lastTurn = settled;
  return settled;
}
