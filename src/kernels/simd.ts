/** Lane-agnostic SIMD. A comment of the form used below asks the build to inline the function. */
import { real } from "./precision"

export const SIZE: i32 = <i32>sizeof<real>()
export const LANES: i32 = 16 / SIZE
/** Entries in one work item of an entry-wise kernel. Sums are per item, so they do not depend on the thread count. */
export const BLOCK: i32 = 2048

/* inline */ export function add(a: v128, b: v128): v128 {
  return v128.add<real>(a, b)
}
/* inline */ export function sub(a: v128, b: v128): v128 {
  return v128.sub<real>(a, b)
}
/* inline */ export function mul(a: v128, b: v128): v128 {
  return v128.mul<real>(a, b)
}
/* inline */ export function splat(value: f64): v128 {
  return v128.splat<real>(<real>value)
}
/* inline */ export function get(at: usize): v128 {
  return v128.load(at)
}
/* inline */ export function getSplat(at: usize): v128 {
  return v128.load_splat<real>(at)
}
/* inline */ export function entry(array: usize, index: i32): usize {
  return array + <usize>index * SIZE
}
/* inline */ export function integer(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2))
}

/** Stores at most `bytes` bytes. Loads may run past an array's end, since the heap is padded, but stores may not. */
/* inline */ export function put(at: usize, value: v128, bytes: i32): void {
  if (bytes >= 16) v128.store(at, value)
  else {
    v128.store_lane<i32>(at, value, 0)
    if (bytes > 4) v128.store_lane<i32>(at + 4, value, 1)
    if (bytes > 8) v128.store_lane<i32>(at + 8, value, 2)
  }
}

/** Zeroes what was loaded from past the end. */
/* inline */ export function keep(value: v128, bytes: i32): v128 {
  if (bytes >= 16) return value
  return v128.and(value, i32x4.lt_s(i32x4(0, 4, 8, 12), i32x4.splat(bytes)))
}

/** Adds the lanes to a pair of float64 sums. */
/* inline */ export function accumulate(sums: v128, value: v128): v128 {
  if (sizeof<real>() == 8) return f64x2.add(sums, value)
  const high = f64x2.promote_low_f32x4(v128.shuffle<f64>(value, value, 1, 1))
  return f64x2.add(sums, f64x2.add(f64x2.promote_low_f32x4(value), high))
}

/* inline */ export function total(sums: v128): f64 {
  return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1)
}

/** The sum of four float32 lanes, in either build. */
/* inline */ export function totalSingle(v: v128): f32 {
  const pairs = f32x4.add(v, v128.shuffle<f32>(v, v, 2, 3, 0, 1))
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1)
}

/** The bytes of an array of `count` entries that belong to one block. */
/* inline */ export function blockBytes(block: i32, count: i32): i32 {
  return min(BLOCK, count - block * BLOCK) * SIZE
}
/* inline */ export function blocksOf(count: i32): i32 {
  return (count + BLOCK - 1) / BLOCK
}
/* inline */ export function putSum(sums: usize, item: i32, value: v128): void {
  store<f64>(sums + ((<usize>item) << 3), total(value))
}
