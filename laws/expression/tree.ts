/** Random trees. What is generated and shrunk is a recipe without shapes, from which a well-shaped tree is built. */
import fc from "fast-check"
import type { Vec } from "../../src/index.ts"
import { range, sizeOf } from "../shape.ts"
import { type Branch, combinators, extremes, MAX_SIZE, patterns } from "./branches.ts"
import { Dice } from "./dice.ts"
import type { Expression } from "./expression.ts"
import { capped } from "./fit.ts"
import { leaves } from "./leaves.ts"

interface Recipe {
  readonly kind: Branch
  readonly seed: number
  readonly parts: ReadonlyArray<Recipe>
}

/** A tree that can be built on any shape. */
export type Tree = (shape: Vec.Shape) => Expression

const LEAVES = Object.values(leaves).map((build): Branch => ({ arities: [0], build }))
const BRANCHES = [...Object.values(combinators), ...Object.values(combinators), ...Object.values(patterns)]

const build = ({ kind, seed, parts }: Recipe, shape: Vec.Shape): Expression => {
  const dice = new Dice(seed)
  const subtrees = parts.map(
    (part): Tree =>
      (on) =>
        build(part, on),
  )
  return capped(kind.build(shape, dice, subtrees), MAX_SIZE, dice)
}

const grow = (dice: Dice, depth: number, branches: ReadonlyArray<Branch>): Recipe => {
  const kind = dice.pick(depth > 0 ? branches : LEAVES)
  const parts = range(dice.pick(kind.arities)).map(() => grow(dice, dice.chance(0.3) ? 0 : depth - 1, branches))
  return { kind, seed: dice.integer(0, 2 ** 31), parts }
}

/** The boldest steps first: a part in place of the whole, a plain leaf, one part fewer, smaller parts, any leaf, other choices. */
function* smaller(recipe: Recipe): Generator<Recipe> {
  const { kind, seed, parts } = recipe
  yield* parts
  for (const plain of LEAVES.slice(0, 2)) {
    if (plain === kind) break
    yield { kind: plain, seed, parts: [] }
  }
  for (const [k, part] of parts.entries()) {
    if (kind.arities.includes(parts.length - 1)) yield { ...recipe, parts: parts.toSpliced(k, 1) }
    for (const less of smaller(part)) yield { ...recipe, parts: parts.with(k, less) }
  }
  // A pattern brings leaves of its own.
  if (!LEAVES.includes(kind)) for (const other of LEAVES.slice(2)) yield { kind: other, seed, parts: [] }
  for (const other of range(Math.min(seed, 4))) yield { ...recipe, seed: other }
}

class Recipes extends fc.Arbitrary<Recipe> {
  constructor(
    private readonly depth: number,
    private readonly branches: ReadonlyArray<Branch>,
  ) {
    super()
  }
  generate(random: fc.Random): fc.Value<Recipe> {
    const dice = new Dice(random.nextInt(0, 2 ** 31 - 1))
    const depth = Math.max(dice.integer(0, this.depth), dice.integer(0, this.depth))
    return new fc.Value(grow(dice, depth, this.branches), undefined)
  }
  canShrinkWithoutContext(_: unknown): _ is Recipe {
    return false
  }
  shrink(recipe: Recipe): fc.Stream<fc.Value<Recipe>> {
    return fc.stream(smaller(recipe)).map((less) => new fc.Value(less, undefined))
  }
}

export interface TreeOptions {
  /** The most levels of combinators above the leaves; 3 by default. */
  readonly depth?: number
  /** Whether factors of 1e-12 and 1e9 occur. */
  readonly extreme?: boolean
}

export const trees = ({ depth = 3, extreme = false }: TreeOptions = {}): fc.Arbitrary<Tree> =>
  new Recipes(depth, extreme ? [...BRANCHES, ...Object.values(extremes)] : BRANCHES).map(
    (recipe): Tree =>
      (shape) =>
        build(recipe, shape),
  )

/** One to three axes with at most 24 entries in all; odd lengths and lengths of 1 are common. */
export const shapes: fc.Arbitrary<Vec.Shape> = fc
  .tuple(fc.array(fc.integer({ min: 1, max: 5 }), { maxLength: 2 }), fc.integer({ min: 1, max: 17 }))
  .map(([lead, last]) => {
    const outer = sizeOf(lead) > 12 ? lead.slice(1) : lead
    return [...outer, 1 + ((last - 1) % Math.floor(24 / sizeOf(outer)))]
  })

export const expressions = (options?: TreeOptions): fc.Arbitrary<Expression> =>
  fc.tuple(trees(options), fc.noBias(shapes)).map(([tree, shape]) => tree(shape))

export const dice: fc.Arbitrary<() => Dice> = fc.noBias(fc.nat()).map((seed) => () => new Dice(seed))
