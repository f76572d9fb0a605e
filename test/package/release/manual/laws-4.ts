import fc from "fast-check"
import { Op } from "schur"
import { Arbitrary } from "schur/laws"

fc.assert(
  fc.property(Arbitrary.operator(), (A) => Op.structure(Op.gram(A)).positiveSemidefinite),
  { seed: 1 },
)
