/** Overwrites all that can be reached from a value by own keys, as far as it allows, up to the objects that `stop` picks. */
export const overwriteReachable = (value, stop = (_) => false) => {
  if (typeof value !== "object" || value === null || stop(value)) return
  for (const key of Reflect.ownKeys(value)) {
    overwriteReachable(value[key], stop)
    Reflect.set(value, key, 0)
    Reflect.deleteProperty(value, key)
  }
}
