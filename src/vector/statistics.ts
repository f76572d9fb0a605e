/** The value below which a share of the values lie. */
export const quantile = (values: ArrayLike<number>, share: number): number =>
  Float64Array.from(values).sort()[Math.round(share * (values.length - 1))]

export const median = (values: ArrayLike<number>): number => quantile(values, 0.5)

export const mean = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0) / values.length
