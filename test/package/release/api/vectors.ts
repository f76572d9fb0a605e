import assert from "node:assert/strict"
import { Quality, Vec } from "schur"
import { holds, near } from "./support.js"

const shape: Vec.Shape = [2, 2]
const i: Vec.Complex = { re: 0, im: 1 }
const a: Vec.Vec = Vec.real([1, 2, 3, 4], shape)
const z = Vec.complex(Float32Array.of(3, 0), [4, 1])
const tag: "Vec" = a._tag

assert.deepEqual([tag, a.shape], ["Vec", [2, 2]])
holds(Vec.abs(z), [5, 1])
holds(Vec.add(a, Vec.real([10, 20])), [11, 22, 13, 24])
holds(Vec.subtract(a, Vec.real([1, 2])), [0, 0, 2, 2])
holds(Vec.multiply(z, Vec.conjugate(z)), [25, 1])
holds(Vec.scale(a, 2), [2, 4, 6, 8])
holds(Vec.scale(z, i), [-4, -1], [3, 0])
holds(Vec.slice(a, 1, 0), [1, 3])
holds(Vec.transpose(a), [1, 3, 2, 4])
holds(Vec.transpose(a, [0, 1]), [1, 2, 3, 4])
holds(Vec.zeros([2]), [0, 0])
assert.deepEqual(Vec.dot(z, Vec.real([1, 0])), { re: 3, im: -4 })
assert.deepEqual(Vec.reshape(a, [4]).shape, [4])
assert.deepEqual(Vec.stack([z, z, z]).shape, [3, 2])
assert.deepEqual(Vec.complex([1, 2], [3, 4], [2, 1]).shape, [2, 1])
assert.deepEqual(Vec.random([3], { seed: 1 }), Vec.random([3], { seed: 1 }))
assert.notDeepEqual(Vec.random([3], { seed: 1 }), Vec.random([3], { seed: 2 }))
assert.equal(Vec.isReal(Vec.random([3], { seed: 1, complex: true })), false)

// Array methods pass further arguments, which must not change the meaning of a call.
holds([a, a, a].reduce(Vec.add), [3, 6, 9, 12])
holds([a, a].reduce(Vec.subtract, Vec.zeros(shape)), [-2, -4, -6, -8])
holds([a, a].reduce(Vec.multiply), [1, 4, 9, 16])
holds([2, 3].reduce(Vec.scale, a), [6, 12, 18, 24])
holds([a, a].map(Vec.scale)[1], [1, 2, 3, 4])
holds([z].map(Vec.conjugate).map(Vec.abs)[0], [5, 1])
near([[2]].map(Vec.zeros).map(Vec.norm)[0], 0)
assert.deepEqual([z, a].filter(Vec.isReal).map(Vec.toArrays)[0].shape, [2, 2])

const plus: (a: Vec.Vec, b: Vec.Vec) => Vec.Vec = Vec.add
const operands: Parameters<typeof Vec.add> = [a, a]
const sum: ReturnType<typeof Vec.add> = plus(...operands)
near(Vec.norm(sum), Math.sqrt(120))

const image = Vec.abs(Vec.random([16, 16], { seed: 1 }))
near(Quality.snr(Vec.scale(image, 1.01), image) - Quality.snr(Vec.scale(image, 1.1), image), 20)
near(Quality.ssim(image, image), 1)
assert.ok(Quality.ssim(Vec.transpose(image), image, { range: 4 }) < 0.5)
