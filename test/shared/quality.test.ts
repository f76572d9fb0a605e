import { Quality, Vec } from "schur"
import { Mri } from "schur/mri"
import { expect, test } from "vitest"
import { python } from "../support/python.ts"

test("SNR and SSIM agree with NumPy and scikit-image", () => {
  const truths = [
    Mri.sheppLogan(48),
    Vec.random([31], { seed: 1 }),
    Vec.random([7, 20], { seed: 2 }),
    Vec.random([9, 8, 12], { seed: 3 }),
  ]
  const pairs = truths.map((truth) => [Vec.add(truth, Vec.scale(Vec.random(truth.shape, { seed: 4 }), 0.2)), truth])
  const expected = python(
    new URL("quality.py", import.meta.url),
    pairs.map(([image, truth]) => ({
      shape: truth.shape,
      image: [...Vec.toArrays(image).re],
      truth: [...Vec.toArrays(truth).re],
    })),
  )
  pairs.forEach(([image, truth], k) => {
    expect(Quality.snr(image, truth)).toBeCloseTo(expected[k][0], 10)
    expect(Quality.ssim(image, truth)).toBeCloseTo(expected[k][1], 10)
  })
})
