export const range = (count, at = (k) => k) => Array.from({ length: count }, (_, k) => at(k))

/** Random draws that depend on the keys alone, so that one problem can be rebuilt without the others. */
export const drawsFrom = (...keys) => {
  const scramble = (word) => {
    word = Math.imul(word ^ (word >>> 16), 0x85ebca6b)
    word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35)
    return (word ^ (word >>> 16)) >>> 0
  }
  let state = keys.reduce((mixed, key) => scramble(mixed + key + 0x9e3779b9), 0)
  const uniform = (low = 0, high = 1) =>
    low + ((high - low) * (scramble((state = (state + 0x9e3779b9) >>> 0)) + 0.5)) / 2 ** 32
  const integer = (low, high) => Math.floor(uniform(low, high + 1))
  return {
    uniform,
    integer,
    chance: (probability) => uniform() < probability,
    pick: (choices) => choices[integer(0, choices.length - 1)],
    normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()),
    /** A power of two between 10^low and 10^high. Scaling by one is exact, so it keeps a matrix's rank. */
    size: (low, high) => 2 ** Math.round(uniform(low, high) * Math.log2(10)),
  }
}
