import { Op } from "schur"
import { Mri } from "schur/mri"
import { python, race, save, time } from "./harness.ts"

export default async () => {
  const [peer, x] = [python(1), Mri.sheppLogan(256)]
  const A = Op.radon(x.shape, { anglesDegrees: Array.from({ length: 180 }, (_, k) => k) })
  const path = await save("x.npy", x)
  await race("Radon 256×256 at 180 angles and its adjoint, by Op.apply, against scikit-image", {
    ours: () => time(() => Op.apply(Op.adjoint(A), Op.apply(A, x)), 3),
    peers: [() => peer.call("time_radon", path, 180)],
    target: 5,
    rounds: 7,
    pause: 0,
  })
  peer.close()
}
