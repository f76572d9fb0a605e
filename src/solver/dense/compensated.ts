/** Affine rows, and products with them in twice the working precision. A tail is what rounding took from a number. */

/** The function Σ values·x[indices] − offset. */
export interface Row {
  readonly indices: ReadonlyArray<number>
  readonly values: ReadonlyArray<number>
  readonly tails: ReadonlyArray<number> | undefined
  readonly offset: number
  readonly offsetTail: number
}

export interface Point {
  readonly x: Float64Array
  readonly tail: Float64Array
}

export const pointAt = (x: Float64Array): Point => ({ x, tail: new Float64Array(x.length) })

/** a + b − sum, exactly, for their rounded sum. */
export const sumError = (a: number, b: number, sum: number): number => {
  const part = sum - a
  return a - (sum - part) + (b - part)
}

/** a·b − product, exactly, for their rounded product. */
export const productError = (a: number, b: number, product: number): number => {
  const wideA = 134217729 * a
  const wideB = 134217729 * b
  const highA = wideA - (wideA - a)
  const highB = wideB - (wideB - b)
  return highA * highB - product + highA * (b - highB) + (a - highA) * highB + (a - highA) * (b - highB)
}

/** The point + step·direction. */
export const moved = ({ x, tail }: Point, step: number, direction: Float64Array): Point => {
  const next = pointAt(new Float64Array(x.length))
  for (let j = 0; j < x.length; j++) {
    const change = step * direction[j]
    const sum = x[j] + change
    const rest = tail[j] + sumError(x[j], change, sum) + productError(step, direction[j], change)
    next.x[j] = sum + rest
    next.tail[j] = sumError(sum, rest, next.x[j])
  }
  return next
}

/** The rows at a point, with their offsets or without. */
export const residuals = (rows: ReadonlyArray<Row>, { x, tail }: Point, offsets: 0 | 1 = 1): Float64Array => {
  const out = new Float64Array(rows.length)
  for (let i = 0; i < rows.length; i++) {
    const { indices, values, tails, offset, offsetTail } = rows[i]
    let sum = -offsets * offset
    let rest = -offsets * offsetTail
    for (let k = 0; k < indices.length; k++) {
      const j = indices[k]
      if (x[j] === 0) continue
      const product = values[k] * x[j]
      const next = sum + product
      rest += productError(values[k], x[j], product) + sumError(sum, product, next) + values[k] * tail[j]
      if (tails) rest += tails[k] * x[j]
      sum = next
    }
    out[i] = sum + rest
  }
  return out
}

/** Σ y·row, without the offsets. */
export const combination = (rows: ReadonlyArray<Row>, y: Float64Array, columns: number): Float64Array => {
  const [sums, rests] = [new Float64Array(columns), new Float64Array(columns)]
  for (let i = 0; i < rows.length; i++) {
    const { indices, values, tails } = rows[i]
    const factor = y[i]
    if (factor === 0) continue
    for (let k = 0; k < indices.length; k++) {
      const j = indices[k]
      const product = values[k] * factor
      const next = sums[j] + product
      rests[j] += productError(values[k], factor, product) + sumError(sums[j], product, next)
      if (tails) rests[j] += tails[k] * factor
      sums[j] = next
    }
  }
  for (let j = 0; j < columns; j++) sums[j] += rests[j]
  return sums
}

/** Σ |values·x| + |offset|, to which a row's rounding is proportional. */
export const magnitude = ({ indices, values, offset }: Row, x: Float64Array): number => {
  let sum = Math.abs(offset)
  for (let k = 0; k < indices.length; k++) sum += Math.abs(values[k] * x[indices[k]])
  return sum
}

/** The row with the offset that makes it zero at a center. */
export const centered = ({ indices, values }: Row, center: Float64Array): Row => {
  let [offset, offsetTail] = [0, 0]
  indices.forEach((j, k) => {
    const product = values[k] * center[j]
    offsetTail += productError(values[k], center[j], product) + sumError(offset, product, offset + product)
    offset += product
  })
  const sum = offset + offsetTail
  return { indices, values, tails: undefined, offset: sum, offsetTail: sumError(offset, offsetTail, sum) }
}

export const rowOf = (indices: ReadonlyArray<number>, values: ReadonlyArray<number>, offset = 0): Row => ({
  indices,
  values,
  tails: undefined,
  offset,
  offsetTail: 0,
})
