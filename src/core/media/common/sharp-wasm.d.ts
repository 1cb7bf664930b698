/** sharp on its WebAssembly build. The build script makes this module. */
declare module "sharp-wasm" {
  export { default } from "sharp";
}
