// Makes rows of pixels from the components' samples, rounding as libjpeg does.
import { blockSide, Component, componentAt, divideUp, height, rowBytesOf, width } from "./frame";
import { reserve } from "./memory";

function drawn(samples: i32): i32 {
  return divideUp(samples * blockSide, 8);
}

function rowOf(component: Component, y: i32): usize {
  return component.plane + y * rowBytesOf(component);
}

/** Gives the address of the pixels: a byte each. */
export function grayPixels(): usize {
  const across = drawn(width);
  const down = drawn(height);
  const pixels = reserve(<u64>across * down);
  for (let y = 0; y < down; y++) memory.copy(pixels + y * across, rowOf(componentAt(0), y), across);
  return pixels;
}

/** Three parts of one and one of the other. */
function blend(near: v128, far: v128): v128 {
  return i16x8.add(i16x8.add(near, far), i16x8.add(near, near));
}

/** Doubles a row of colour across, and blends it with its neighbour if it is also halved down. */
function widenRow(component: Component, y: i32, blended: usize, to: usize): void {
  const isHalvedDown = componentAt(0).down > 1;
  const across = drawn(component.width);
  const nearY = isHalvedDown ? y >> 1 : y;
  const neighbour = min(max(nearY + (y & 1 ? 1 : -1), 0), drawn(component.height) - 1);
  const near = rowOf(component, nearY);
  const far = isHalvedDown ? rowOf(component, neighbour) : near;
  for (let x = 0; x < across; x += 8)
    v128.store(blended + 2 * x, blend(v128.load8x8_u(near + x), v128.load8x8_u(far + x)));
  store<u16>(blended - 2, load<u16>(blended));
  store<u16>(blended + 2 * across, load<u16>(blended + 2 * across - 2));

  // Neighbouring pixels round differently, so that the colour does not drift.
  const leftRounding = i16x8.splat(isHalvedDown ? 8 : 4);
  const rightRounding = i16x8.splat(isHalvedDown ? 7 : 8);
  for (let at = 0; at < 2 * across; at += 16) {
    const middle = v128.load(blended + at);
    const left = i16x8.add(blend(middle, v128.load(blended + at - 2)), leftRounding);
    const right = i16x8.add(blend(middle, v128.load(blended + at + 2)), rightRounding);
    v128.store(to + at, v128.or(i16x8.shr_u(left, 4), i16x8.shl(i16x8.shr_u(right, 4), 8)));
  }
}

/** Rounds sums of 16 more bits, and packs them. */
function rounded(low: v128, high: v128): v128 {
  const half = i32x4.splat(1 << 15);
  return i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.add(low, half), 16),
    i32x4.shr_s(i32x4.add(high, half), 16),
  );
}

/** The blue and red differences, weighted in 16 bits. */
function mix(low: v128, high: v128, blue: i16, red: i16): v128 {
  const weights = i32x4.splat(((<i32>red) << 16) | ((<i32>blue) & 0xffff));
  return rounded(i32x4.dot_i16x8_s(low, weights), i32x4.dot_i16x8_s(high, weights));
}

/** JFIF's weights are 1.772 for blue, -0.34414 and -0.71414 for green, and 1.402 for red. Their whole parts are added apart. */
function convertRow(lights: usize, blues: usize, reds: usize, across: i32, to: usize): void {
  const middle = i16x8.splat(128);
  for (let x = 0; x < across; x += 8) {
    const light = v128.load8x8_u(lights + x);
    const cb = i16x8.sub(v128.load8x8_u(blues + x), middle);
    const cr = i16x8.sub(v128.load8x8_u(reds + x), middle);
    const low = i16x8.shuffle(cb, cr, 0, 8, 1, 9, 2, 10, 3, 11);
    const high = i16x8.shuffle(cb, cr, 4, 12, 5, 13, 6, 14, 7, 15);
    const blue = i16x8.add(i16x8.add(light, i16x8.add(cb, cb)), mix(low, high, -14942, 0));
    const green = i16x8.add(i16x8.sub(light, cr), mix(low, high, -22554, 18734));
    const red = i16x8.add(i16x8.add(light, cr), mix(low, high, 0, 26345));
    const bg = i8x16.narrow_i16x8_u(blue, green);
    const r = i8x16.narrow_i16x8_u(red, red);
    const first = i8x16.shuffle(bg, r, 0, 8, 16, 1, 9, 17, 2, 10, 18, 3, 11, 19, 4, 12, 20, 5);
    const rest = i8x16.shuffle(bg, r, 13, 21, 6, 14, 22, 7, 15, 23, 0, 0, 0, 0, 0, 0, 0, 0);
    v128.store(to + 3 * x, first);
    v128.store64_lane(to + 3 * x + 16, rest, 0);
  }
}

/** Gives the address of the pixels: blue, green and red. The colour has all samples, or half across, or half both ways. */
export function colourPixels(): usize {
  const across = drawn(width);
  const down = drawn(height);
  const pixels = reserve(<u64>across * down * 3);
  const blended = reserve(2 * across);
  const blues = reserve(across);
  const reds = reserve(across);
  for (let y = 0; y < down; y++) {
    const lights = rowOf(componentAt(0), y);
    const to = pixels + y * across * 3;
    if (componentAt(0).across == 1) {
      convertRow(lights, rowOf(componentAt(1), y), rowOf(componentAt(2), y), across, to);
      continue;
    }
    widenRow(componentAt(1), y, blended, blues);
    widenRow(componentAt(2), y, blended, reds);
    convertRow(lights, blues, reds, across, to);
  }
  return pixels;
}
