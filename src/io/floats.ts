/** The floating-point types that have no typed array, and the range of float32. */

const join = (negative: boolean, magnitude: number): number => (negative ? -magnitude : magnitude)

export const fromHalf = (bits: number): number => {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024]
  if (exponent === 31) return fraction ? NaN : join(bits >= 0x8000, Infinity)
  return join(bits >= 0x8000, exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14)
}

const fromLong = (head: number, fraction: number): number => {
  const exponent = head & 0x7fff
  if (exponent === 0x7fff) return fraction ? NaN : join(head >= 0x8000, Infinity)
  return join(head >= 0x8000, (1 + fraction) * 2 ** (exponent - 16383))
}

/**
 * Little-endian 16-byte long doubles. x86 pads an 80-bit format and ARM uses binary128, under the same type code.
 * Only the first stores a leading bit, which is set exactly when the exponent is not zero; that tells them apart.
 */
export const fromLongDoubles = (buffer: ArrayBuffer): Float64Array => {
  const [words, halves] = [new Uint32Array(buffer), new Uint16Array(buffer)]
  const values = new Float64Array(words.length / 4)
  const leads = (i: number): boolean => words[4 * i + 1] >= 2 ** 31
  const x86 = values.some((_, i) => leads(i)) && values.every((_, i) => leads(i) === (halves[8 * i + 4] & 0x7fff) > 0)
  return values.map((_, i) =>
    x86
      ? fromLong(halves[8 * i + 4], (words[4 * i + 1] & 0x7fffffff) / 2 ** 31 + words[4 * i] / 2 ** 63)
      : fromLong(
          halves[8 * i + 7],
          halves[8 * i + 6] / 2 ** 16 + words[4 * i + 2] / 2 ** 48 + words[4 * i + 1] / 2 ** 80,
        ),
  )
}

/** Whether the largest finite number keeps its digits as a float32. */
export const fitsFloat32 = (parts: ReadonlyArray<Float64Array>): boolean => {
  let most = 0
  for (const part of parts) {
    for (let i = 0; i < part.length; i++) {
      const size = Math.abs(part[i])
      if (size > most && size < Infinity) most = size
    }
  }
  return most === 0 || (most >= 2 ** -126 && Math.fround(most) < Infinity)
}
