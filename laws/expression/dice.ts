import { Vec } from "../../src/index.ts"
import * as Z from "../oracle/complex.ts"
import { range, sizeOf } from "../shape.ts"

/** All the small choices of one node of a tree, from one seed. */
export class Dice {
  private state: number

  constructor(seed: number) {
    this.state = seed
  }

  /** Uniform in [0, 1): a Weyl sequence through MurmurHash3's finalizer. */
  uniform(): number {
    let bits = (this.state = (this.state + 0x9e3779b9) | 0)
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b)
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35)
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32
  }

  integer(least: number, most: number): number {
    return least + Math.floor(this.uniform() * (most - least + 1))
  }

  chance(probability = 0.5): boolean {
    return this.uniform() < probability
  }

  pick<const A>(choices: ReadonlyArray<A>): A {
    return choices[this.integer(0, choices.length - 1)]
  }

  shuffled<A>(items: ReadonlyArray<A>): Array<A> {
    const keys = items.map(() => this.uniform())
    return range(items.length)
      .sort((a, b) => keys[a] - keys[b])
      .map((k) => items[k])
  }

  /** All axes, or some but not none. */
  axes(shape: Vec.Shape): Array<number> {
    const some = range(shape.length).filter(() => this.chance(0.6))
    return some.length ? some : range(shape.length)
  }

  /** A shape that broadcasts to the given one: often the same, or else with axes cut to length 1 or left off. */
  within(shape: Vec.Shape): Vec.Shape {
    return this.chance() ? shape : shape.map((n) => (this.chance() ? n : 1)).slice(this.chance(0.3) ? 1 : 0)
  }

  /** Another shape of the same size. */
  regrouped(size: number): Vec.Shape {
    const first = this.pick(range(size + 1).filter((n) => size % n === 0))
    return this.chance(0.3) ? [size] : [first, size / first]
  }

  gaussian(shape: Vec.Shape, complex = this.chance(0.4)): Vec.Vec {
    return Vec.random(shape, { seed: this.integer(0, 2 ** 31), complex })
  }

  real(shape: Vec.Shape, entry: () => number): Vec.Vec {
    return Vec.real(range(sizeOf(shape)).map(entry), shape)
  }

  positive(shape: Vec.Shape): Vec.Vec {
    return this.real(shape, () => 0.25 + 2 * this.uniform())
  }

  /** Entries of any sort. Small whole numbers bring exact zeros, repeats and singular matrices. */
  values(shape: Vec.Shape): Vec.Vec {
    const whole = (): Array<number> => range(sizeOf(shape)).map(() => this.integer(-2, 2))
    const phases = (): Vec.Vec => {
      const angles = range(sizeOf(shape)).map(() => 7 * this.uniform())
      return Vec.complex(angles.map(Math.cos), angles.map(Math.sin), shape)
    }
    return this.pick([
      () => this.gaussian(shape, false),
      () => this.gaussian(shape),
      () => this.positive(shape),
      () => Vec.real(whole(), shape),
      () => (this.chance() ? Vec.complex(whole(), whole(), shape) : phases()),
    ])()
  }

  scalar(): number | Z.Complex {
    return this.chance(0.04)
      ? 0
      : this.pick([2, -1, 1, 0.3, -1.7, { re: 0, im: 1 }, { re: 0.6, im: -0.8 }, { re: -1.5, im: 0.5 }])
  }
}
