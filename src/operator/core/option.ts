import * as Option from "effect/Option"

/**
 * An `Option` for both libraries. To a deep comparison it is fp-ts's plain record, and the members that Effect's
 * inherits are added to it unlisted.
 */
export const optionOf = <A>(value: A | undefined): Option.Option<A> => {
  const record = value === undefined ? { _tag: "None" } : { _tag: "Some", value }
  let source: object = Option.fromUndefinedOr(value)
  for (; source !== Object.prototype; source = Object.getPrototypeOf(source)) {
    for (const key of Reflect.ownKeys(source)) {
      // Effect's `toJSON` would change what the record has always been written as.
      if (Object.hasOwn(record, key) || key === "toJSON" || key === "constructor") continue
      Object.defineProperty(record, key, { ...Object.getOwnPropertyDescriptor(source, key), enumerable: false })
    }
  }
  return record as Option.Option<A>
}
