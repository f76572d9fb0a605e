/** Where Redis is. No message here quotes the URL: in a malformed one, any part may be the password. */
import * as Effect from "effect/Effect"
import { InputError } from "../../vector/errors.ts"
import { QUEUE_VARIABLE } from "../batch/flags.ts"

export interface Address {
  readonly host: string
  readonly port: number
  readonly db: number
  readonly username: string | undefined
  readonly password: string | undefined
  readonly secure: boolean
}

const parse = (text: string): Address => {
  const { protocol, hostname, port, pathname, search, hash, username, password } = new URL(text)
  // An unescaped "/", "?" or "#" in a password ends the host early, and leaves such a rest.
  if (!/^rediss?:$/.test(protocol) || !hostname || !/^(\/\d{0,5})?$/.test(pathname) || search || hash) throw new Error()
  return {
    host: hostname.replace(/^\[|\]$/g, ""),
    port: Number(port || 6379),
    db: Number(pathname.slice(1)),
    username: decodeURIComponent(username) || undefined,
    password: decodeURIComponent(password) || undefined,
    secure: protocol === "rediss:",
  }
}

export const addressOf = (text: string): Effect.Effect<Address, InputError> =>
  Effect.try({
    try: () => parse(text),
    catch: () =>
      new InputError({
        message:
          `The URL in --queue or ${QUEUE_VARIABLE} must have the form redis://[USER:PASSWORD@]HOST[:PORT][/DATABASE], ` +
          "or start with rediss:// for TLS. Percent-encode any of / ? # % in the password.",
      }),
  })

export const showAddress = ({ host, port }: Address): string =>
  `Redis at ${host.includes(":") ? `[${host}]` : host}:${port}`

const CAUSES: ReadonlyArray<readonly [RegExp, string]> = [
  [/ECONNREFUSED/, "the connection was refused"],
  [/ENOTFOUND|EAI_AGAIN/, "the host is not known"],
  [/EHOSTUNREACH|ENETUNREACH/, "there is no route to the host"],
  [/ETIMEDOUT|timed out/i, "it does not answer"],
  [/WRONGPASS/, "the user or the password is wrong"],
  [/NOAUTH/, "it needs a password"],
  [/NOPERM/, "the user lacks a permission"],
  [/DB index/, "it has no database of that number"],
  [/\bOOM\b/, "it is out of memory"],
  [/READONLY|MISCONF/, "it accepts no writes"],
  [/version needs to be/i, "it is too old for BullMQ"],
  [/CERT|SSL|TLS/, "TLS failed, perhaps over its certificate"],
  [/ECONNRESET|EPIPE|closed/i, "the connection was closed"],
]

/** In our own words, since a server's error can quote the command that carried the password, whole or in part. */
export const showTrouble = (address: Address, error: unknown): string => {
  const { code, message } = Object(error) as Partial<NodeJS.ErrnoException>
  const cause = CAUSES.find(([pattern]) => pattern.test(`${code} ${message}`))?.[1] ?? "its answer was not expected"
  return `${showAddress(address)} cannot be used: ${cause}.`
}
