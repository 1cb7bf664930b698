declare module "@cornerstonejs/codec-libjpeg-turbo-8bit/wasmjs" {
  export default function start(settings: {
    wasmBinary: Uint8Array;
  }): Promise<{ JPEGEncoder: new () => unknown }>;
}
