/**
 * Groups of like patches in a stack of planes. All is float32, in either build. A patch is named by the offset of its
 * first pixel, and in scratch space it is `side` rows of 8 numbers, of which those past `side` are 0.
 */
import { integer, totalSingle } from "./simd"

const ROW: usize = 32

/* inline */ function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b))
}

/**
 * For each reference, the `members` nearest patches, itself first. It looks `reach` pixels each way, and half as far
 * in the `across` planes on each side, within its own volume of `depth` planes. An item is a reference.
 */
export function matchPatches(
  from: i32,
  to: i32,
  scratch: usize,
  image: usize,
  depth: i32,
  rows: i32,
  columns: i32,
  side: i32,
  reach: i32,
  across: i32,
  references: usize,
  members: i32,
  groups: usize,
): void {
  const kept = i32x4.lt_s(i32x4(4, 5, 6, 7), i32x4.splat(side)),
    line = <usize>(4 * columns)
  for (let item = from; item < to; item++) {
    const own = integer(references, item),
      plane = own / (rows * columns),
      row = (own / columns) % rows,
      column = own % columns,
      group = groups + 4 * item * members
    for (let k = 0; k < members; k++) {
      store<i32>(group + 4 * k, own)
      store<f32>(scratch + 4 * k, k ? f32.MAX_VALUE : -1)
    }
    let worst = f32.MAX_VALUE
    for (let shift = -min(across, plane % depth); shift <= min(across, depth - 1 - (plane % depth)); shift++) {
      const far = shift ? reach >> 1 : reach
      for (let i = max(0, row - far); i <= min(rows - side, row + far); i++) {
        for (let j = max(0, column - far); j <= min(columns - side, column + far); j++) {
          const other = ((plane + shift) * rows + i) * columns + j
          let left = f32x4.splat(0),
            right = left
          for (
            let k = 0, a = image + 4 * <usize>own, b = image + 4 * <usize>other;
            k < side;
            k++, a += line, b += line
          ) {
            const first = f32x4.sub(v128.load(a), v128.load(b)),
              second = f32x4.sub(v128.load(a, 16), v128.load(b, 16))
            left = addProduct(left, first, first)
            right = addProduct(right, second, second)
          }
          const distance = totalSingle(f32x4.add(left, v128.and(right, kept)))
          if (!(distance < worst) || other == own) continue
          let k = members - 1
          for (; load<f32>(scratch + 4 * (k - 1)) > distance; k--) {
            store<f32>(scratch + 4 * k, load<f32>(scratch + 4 * (k - 1)))
            store<i32>(group + 4 * k, integer(group, k - 1))
          }
          store<f32>(scratch + 4 * k, distance)
          store<i32>(group + 4 * k, other)
          worst = load<f32>(scratch + 4 * (members - 1))
        }
      }
    }
  }
}

/** out = A·B, where A's rows lie `line` bytes apart, and B and out are patches. It does two rows at a time. */
/* inline */ function product(out: usize, A: usize, line: usize, B: usize, side: i32): void {
  for (let i = 0; i < side; i += 2, A += 2 * line, out += 2 * ROW) {
    let a = f32x4.splat(0),
      b = a,
      c = a,
      d = a
    for (let j: usize = 0; j < <usize>side; j++) {
      const left = v128.load(B + ROW * j),
        right = v128.load(B + ROW * j, 16),
        upper = v128.load32_splat(A + 4 * j),
        lower = v128.load32_splat(A + line + 4 * j)
      a = addProduct(a, upper, left)
      b = addProduct(b, upper, right)
      c = addProduct(c, lower, left)
      d = addProduct(d, lower, right)
    }
    v128.store(out, a)
    v128.store(out, b, 16)
    v128.store(out, c, 32)
    v128.store(out, d, 48)
  }
}

/** One level of Haar's transform across the patches that lie `step` apart. It is its own inverse. */
function butterflies(stack: usize, bytes: usize, members: i32, step: i32): void {
  const gain = f32x4.splat(<f32>Math.SQRT1_2)
  for (let k = 0; k < members; k += 2 * step) {
    for (let a = stack + bytes * k, b = a + bytes * step, end = a + bytes; a < end; a += 16, b += 16) {
      const first = v128.load(a),
        second = v128.load(b)
      v128.store(a, f32x4.mul(gain, f32x4.add(first, second)))
      v128.store(b, f32x4.mul(gain, f32x4.sub(first, second)))
    }
  }
}

/** The cosine transform of each patch of a group, and then Haar's across them. */
function analyze(
  stack: usize,
  spare: usize,
  image: usize,
  line: usize,
  group: usize,
  members: i32,
  side: i32,
  cosines: usize,
): void {
  const bytes = ROW * side
  for (let k = 0; k < members; k++) {
    product(spare, image + 4 * <usize>integer(group, k), line, cosines + bytes, side)
    product(stack + bytes * k, cosines, ROW, spare, side)
  }
  for (let step = 1; step < members; step *= 2) butterflies(stack, bytes, members, step)
}

/**
 * Shrinks the coefficients of each group, the less the larger the guide's are, and adds the patches onto `sums` and
 * their weights onto `weights`. `tables` holds three patches: the cosine matrix, its transpose, and a window.
 * `levels` has the noise of each group. An item is a band of references, which must not meet the other items' pixels.
 */
export function shrinkPatches(
  from: i32,
  to: i32,
  scratch: usize,
  bands: usize,
  groups: usize,
  members: i32,
  levels: usize,
  side: i32,
  columns: i32,
  tables: usize,
  threshold: f64,
  ease: f64,
  wiener: f64,
  guide: usize,
  image: usize,
  sums: usize,
  weights: usize,
): void {
  const bytes = ROW * side,
    line = <usize>(4 * columns),
    size = bytes * members
  const noisy = scratch,
    guided = noisy + size,
    spare = guided + size,
    zero = f32x4.splat(0),
    one = f32x4.splat(1)
  for (let band = from; band < to; band++) {
    for (let index = integer(bands, 2 * band); index < integer(bands, 2 * band + 1); index++) {
      const group = groups + 4 * index * members,
        level = <f64>load<f32>(levels + 4 * index)
      analyze(noisy, spare, image, line, group, members, side, tables)
      analyze(guided, spare, guide, line, group, members, side, tables)
      const cut = f32x4.splat(<f32>(threshold * level)),
        slope = f32x4.splat(<f32>(ease / level)),
        floor = f32x4.splat(<f32>(wiener * level * level + 1e-30))
      let passed = zero
      for (let at: usize = 0; at < size; at += 16) {
        const c = v128.load(noisy + at),
          p = v128.load(guided + at),
          limit = f32x4.div(cut, addProduct(one, slope, f32x4.abs(p))),
          energy = f32x4.mul(p, p),
          gain = f32x4.div(energy, f32x4.add(energy, floor)),
          soft = f32x4.sub(c, f32x4.pmin(limit, f32x4.pmax(f32x4.neg(limit), c)))
        v128.store(noisy + at, f32x4.mul(gain, soft))
        passed = f32x4.add(passed, v128.and(f32x4.mul(gain, gain), f32x4.ne(soft, zero)))
      }
      // A group that lets less noise through counts for more.
      const weight = f32x4.splat(1 / (1 + totalSingle(passed)))
      for (let step = members >> 1; step > 0; step >>= 1) butterflies(noisy, bytes, members, step)
      for (let k = 0; k < members; k++) {
        product(spare, noisy + bytes * k, ROW, tables, side)
        product(guided, tables + bytes, ROW, spare, side)
        for (let i: usize = 0, row = 4 * <usize>integer(group, k); i < bytes; i += ROW, row += line) {
          for (let half: usize = 0; half < ROW; half += 16) {
            const window = f32x4.mul(weight, v128.load(tables + 2 * bytes + i + half)),
              at = row + half
            v128.store(sums + at, addProduct(v128.load(sums + at), window, v128.load(guided + i + half)))
            v128.store(weights + at, f32x4.add(v128.load(weights + at), window))
          }
        }
      }
    }
  }
}
