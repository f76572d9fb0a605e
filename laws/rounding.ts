/**
 * The relative error allowed in one pass over `size` numbers. Rounding errors add up like a random walk; the constant
 * covers the few operations that each entry takes even in a tiny array.
 */
export const rounding = (size: number, epsilon = Number.EPSILON): number => 8 * epsilon * (2 + Math.sqrt(size))
