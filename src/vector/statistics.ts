/** The value below which a share of the values lie, by Hoare's selection. */
export const quantile = (given: ArrayLike<number>, share: number): number => {
  const values = new Float64Array(given)
  const rank = Math.round(share * (values.length - 1))
  for (let low = 0, high = values.length - 1; low < high;) {
    const pivot = values[rank]
    let [i, j] = [low, high]
    while (i <= j) {
      while (values[i] < pivot) i++
      while (pivot < values[j]) j--
      if (i > j) break
      const swapped = values[i]
      values[i++] = values[j]
      values[j--] = swapped
    }
    if (j < rank) low = i
    if (rank < i) high = j
  }
  return values[rank]
}

export const median = (values: ArrayLike<number>): number => quantile(values, 0.5)

export const mean = (values: Float64Array): number => {
  let sum = 0
  for (let i = 0; i < values.length; i++) sum += values[i]
  return sum / values.length
}
