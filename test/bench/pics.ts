import { writeFileSync } from "node:fs"
import { join } from "node:path"
import { Op, Penalty, Solver, Vec } from "schur"
import { Mri } from "schur/mri"
import { dataPath, measured } from "../support/atlas.ts"
import { run } from "../support/values.ts"
import { bart, barts, folder, loadCfl, race, report, save, schur, withThreads } from "./harness.ts"

const nonZero = (v) =>
  Vec.real(
    Vec.toArrays(Vec.abs(v)).re.map((size) => Number(size > 0)),
    v.shape,
  )

/** A measured scan with its maps, as BART's files and as a model. Its twin is simulated, so that errors can be measured. */
const prepare = async (name, kspace, coilAxis) => {
  await save(`${name}.cfl`, kspace, { coilAxis })
  if (coilAxis === undefined) await save(`${name}-maps.cfl`, Vec.add(Vec.zeros(kspace.shape), Vec.real([1])))
  else bart(`ecalib -m1 ${name} ${name}-maps`)
  const shape = coilAxis === undefined ? kspace.shape : kspace.shape.slice(1)
  const coilsFirst = (v) =>
    Vec.transpose(Vec.reshape(v, [...shape, Vec.toArrays(v).re.length / shape.reduce((a, b) => a * b)]), [
      shape.length,
      ...shape.keys(),
    ])
  const [b, maps] = [coilsFirst(await loadCfl(name)), coilsFirst(await loadCfl(`${name}-maps`))]
  const mask = nonZero(Vec.slice(b, 0, 0))
  const A = Op.compose(
    Op.mask(mask, b.shape),
    Op.fourier(b.shape, { axes: [...shape.keys()].map((axis) => axis + 1) }),
    Mri.coils(maps),
  )
  const { x: truth, noise } = await run(Mri.reconstruct(b, { coilAxis: 0, maps, precision: "float32" }))
  await save(
    `${name}-twin.cfl`,
    Vec.multiply(mask, Mri.addNoise(Op.apply(A, truth), { deviation: noise.deviation, seed: 1 })),
    { coilAxis: 0 },
  )
  const image = async (stem) => {
    const x = Vec.reshape(await loadCfl(stem), shape)
    // BART's image has the opposite sign where a length is twice an odd number.
    return Vec.scale(x, Math.sign(Vec.dot(x, truth).re))
  }
  const error = async (stem) => Vec.norm(Vec.subtract(await image(stem), truth)) / Vec.norm(truth)
  return { name, shape, A, b, mask, maps, image, error }
}

const wavelets = async (title, { name, error }, tau, usefulTau = tau) => {
  const ours = (stem, weight = tau) =>
    `recon ${stem}.cfl --maps ${name}-maps.cfl -o ours.cfl --penalty wavelet --tau ${weight} --solver fista --iterations 100 --tolerance 0 --json`
  const theirs = (stem, weight = tau) => `pics -l1 -n -i 100 -w 1 -r ${weight} ${stem} ${name}-maps theirs`
  const [own, peer] = [schur(ours(name)), bart(theirs(name))]
  const note = `${JSON.parse(own.stdout).iterations} steps; ${own.megabytes} against ${peer.megabytes} MB`
  await race(`100 FISTA steps on ${title}, whole process, against bart pics`, {
    ours: () => schur(ours(name)).milliseconds,
    peers: barts(theirs(name)),
    target: 2,
    note,
  })
  schur(ours(`${name}-twin`, usefulTau))
  bart(theirs(`${name}-twin`, usefulTau))
  const errors = [await error("ours"), await error("theirs")]
  report(
    "  The error on its simulated twin",
    `${errors.map((value) => `${(100 * value).toFixed(2)}%`).join(" against ")} (limit 5% worse)`,
    errors[0] <= 1.05 * errors[1],
  )
}

/** BART's total variation is isotropic and periodic. Our process gets the steps that it needs to match BART's objective. */
const totalVariation = async (title, { name, shape, A, b, mask, maps, image }, tau) => {
  const penalty = Penalty.group(Op.gradient(shape, { boundary: "periodic" }), { groups: { axis: 0 }, tau })
  const objective = (x) => Vec.norm(Vec.subtract(Op.apply(A, x), b)) ** 2 / 2 + Penalty.value(penalty, x)
  const theirs = `pics -R T:${2 ** shape.length - 1}:0:${tau} -i 100 -w 1 ${name} ${name}-maps theirs`
  const peer = bart(theirs)
  const goal = objective(await image("theirs"))
  const { history } = await run(Solver.solve({ A, b, penalty }, { precision: "float32" }))
  const steps = history.findIndex((value) => value <= goal) + 1
  await Promise.all(Object.entries({ b, mask, maps }).map(([stem, values]) => save(`${stem}.npy`, values)))
  const document = {
    version: 1,
    A: {
      op: "compose",
      of: [
        { op: "mask", values: { file: "mask.npy" }, shape: b.shape },
        { op: "fourier", shape: b.shape, axes: [...shape.keys()].map((axis) => axis + 1) },
        { op: "coils", maps: { file: "maps.npy" } },
      ],
    },
    b: { file: "b.npy" },
    penalties: [{ F: { op: "gradient", shape, boundary: "periodic" }, groups: { axis: 0 }, p: 1, tau }],
    solver: { precision: "float32", maxIterations: steps },
  }
  writeFileSync(join(folder, "tv.json"), JSON.stringify(document))
  const own = schur("solve tv.json -o ours.cfl")
  const reached = objective(await image("ours"))
  const note = `objective ${reached.toPrecision(6)} in ${steps} steps against ${goal.toPrecision(6)}; ${own.megabytes} against ${peer.megabytes} MB`
  await race(`Total variation on ${title}, whole process, against bart pics`, {
    ours: () => schur("solve tv.json -o ours.cfl").milliseconds,
    peers: barts(theirs),
    target: reached <= goal ? 2 : Infinity,
    rounds: 5,
    note,
  })
}

const secondThread = ({ shape, A, b }, tau) => {
  const problem = { A, b, penalty: Penalty.lp(Op.wavelet(shape, { family: "db4" }), { p: 1, tau }) }
  const timed = async (onThreads, maxIterations) => {
    const start = performance.now()
    await onThreads(Solver.fista(problem, { maxIterations, tolerance: 0, precision: "float32" }))
    return performance.now() - start
  }
  const step = (onThreads) => async () => ((await timed(onThreads, 105)) - (await timed(onThreads, 5))) / 100
  return withThreads(2, (onTwo) =>
    race("A step on the 8-coil brain with two threads, against one", {
      ours: step(onTwo),
      peers: [step(run)],
      target: 1.6,
      rounds: 21,
    }),
  )
}

export default async () => {
  const brain = await prepare("brain", await measured("brain-8-coil/cartesian_ksp.npy"), 0)
  const leiden = await prepare("leiden", await measured("lumc-50mT/scan1.mat"))
  await wavelets("the 8-coil brain", brain, 0.005)
  // At a useful τ we converge long before 100 steps, so the time is taken at a smaller one.
  await wavelets("the Leiden scan", leiden, 0.02, 0.3)
  await totalVariation("the 8-coil brain", brain, 0.003)
  await totalVariation("the Leiden scan", leiden, 0.1)
  await secondThread(brain, 0.005)

  const defaults = `recon ${dataPath("lumc-50mT/scan1.mat")} -o leiden.nii.gz`
  const fiveRuns = barts("pics -l1 -n -i 100 -w 1 -r 0.2 leiden leiden-maps theirs").map((once) => () => 5 * once())
  await race("The Leiden scan with all defaults, against five bart pics runs", {
    ours: () => schur(defaults).milliseconds,
    peers: fiveRuns,
    target: 1,
    rounds: 3,
  })
  const { megabytes } = schur(defaults)
  report("  Its peak memory", `${megabytes} MB (limit 1,000)`, megabytes < 1000)
}
