import { Op, Vec } from "schur"
import { applying } from "../../src/operator/core/apply.ts"
import { perform } from "../../src/solver/problem/perform.ts"
import { relativeError } from "../support/values.ts"
import { bart, cores, loadCfl, race, save, threadCounts, withThreads } from "./harness.ts"

const [n, samples, spokes] = [256, 512, 402]

/** The transform from its definition, at every 997th sample. */
const direct = (image, k) => {
  const { re, im } = Vec.toArrays(image)
  const sums = Array.from({ length: Math.floor(k.length / 2 / 997) }, (_, j) => {
    let [a, b] = [0, 0]
    for (let at = 0; at < n * n; at++) {
      const angle =
        (-2 * Math.PI * (k[2 * 997 * j] * (Math.floor(at / n) - n / 2) + k[2 * 997 * j + 1] * ((at % n) - n / 2))) / n
      a += re[at] * Math.cos(angle) - im[at] * Math.sin(angle)
      b += re[at] * Math.sin(angle) + im[at] * Math.cos(angle)
    }
    return [a / n, b / n]
  })
  return Vec.complex(
    sums.map(([a]) => a),
    sums.map(([, b]) => b),
  )
}

export default async () => {
  const coordinate = (point, axis) =>
    Math.fround(
      ((Math.floor(point / spokes) - samples / 2) / 2) *
        [Math.cos, Math.sin, () => 0][axis]((Math.PI * (point % spokes)) / spokes),
    )
  const points = samples * spokes
  const k = Array.from({ length: 2 * points }, (_, at) => coordinate(at >> 1, at % 2))
  const image = Vec.random([n, n], { seed: 1, complex: true })
  await save(
    "trajectory.cfl",
    Vec.real(
      Array.from({ length: 3 * points }, (_, at) => coordinate(at % points, Math.floor(at / points))),
      [3, samples, spokes],
    ),
  )
  await save("image.cfl", image)

  const exact = direct(image, k)
  const probe = Op.select(
    [points],
    Array.from({ length: exact.shape[0] }, (_, j) => 997 * j),
  )
  // BART's transform is off by a constant factor, which is not held against it.
  const errorOf = (y) => {
    const found = Op.apply(probe, Vec.reshape(y, [points]))
    return relativeError(Vec.scale(found, Vec.dot(found, exact).re / Vec.norm(found) ** 2), exact)
  }
  const lines = ["nufft trajectory image forward", `nufft -a -d ${n}:${n}:1 trajectory forward back`]
  const peer = bart(lines[0])
  const theirs = errorOf(await loadCfl("forward"))
  const build = () => Op.nufft([n, n], { trajectory, accuracy: Math.min(1e-2, theirs) })
  const trajectory = Vec.real(k, [samples, spokes, 2])
  const error = errorOf(Op.apply(build(), image))

  await withThreads(cores, (onThreads) =>
    race("A radial 256×256 transform and its adjoint, each with its set-up, against bart nufft less its start-up", {
      ours: async () => {
        const start = performance.now()
        const y = await onThreads(perform(() => applying(build(), image)))
        await onThreads(perform(() => applying(Op.adjoint(build()), y)))
        return performance.now() - start
      },
      peers: threadCounts.map(
        (threads) => () =>
          lines.reduce(
            (sum, line) => sum + bart(line, threads).milliseconds - bart("copy forward copied", threads).milliseconds,
            0,
          ),
      ),
      target: error <= theirs ? 1 : Infinity,
      rounds: 5,
      note: `errors ${error.toExponential(1)} against ${theirs.toExponential(1)}; BART's memory ${peer.megabytes} MB`,
    }),
  )
}
