/** The symmetric root of the terms' curvature: a scale for each row, and for a group another along one direction. */
export class Metric {
  readonly scales: Float64Array
  private readonly directions: Float64Array
  private readonly groups: Array<{ readonly from: number; readonly to: number; readonly along: number }> = []

  constructor(rows: number) {
    this.scales = new Float64Array(rows)
    this.directions = new Float64Array(rows)
  }

  /** Gives some rows a scale, which is `along` times as large in the direction of u, whose norm there is given. */
  setGroup(from: number, to: number, u: Float64Array, norm: number, scale: number, along: number): void {
    if (to - from === 1) {
      this.scales[from] = scale * along
      return
    }
    this.scales.fill(scale, from, to)
    if (norm === 0) return
    for (let i = from; i < to; i++) this.directions[i] = u[i] / norm
    this.groups.push({ from, to, along })
  }

  multiply(v: Float64Array): Float64Array {
    for (let i = 0; i < v.length; i++) v[i] *= this.scales[i]
    this.bend(v, 1)
    return v
  }

  divide(v: Float64Array): Float64Array {
    for (let i = 0; i < v.length; i++) v[i] /= this.scales[i]
    this.bend(v, 1, true)
    return v
  }

  /** Applies the groups' factors along their directions to every column of a table. */
  bend(table: Float64Array, width: number, inverse = false): void {
    const { directions } = this
    for (const { from, to, along } of this.groups) {
      const change = (inverse ? 1 / along : along) - 1
      for (let j = 0; j < width; j++) {
        let sum = 0
        for (let i = from; i < to; i++) sum += directions[i] * table[i * width + j]
        if (sum !== 0) for (let i = from; i < to; i++) table[i * width + j] += change * sum * directions[i]
      }
    }
  }
}
