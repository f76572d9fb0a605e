/** How the commands tell of a result that may be wrong. */
import * as Effect from "effect/Effect"
import type { Warning } from "../mri/scan/warning.ts"
import { InputError } from "../vector/errors.ts"
import { complain, type Terminal } from "./terminal.ts"

export const printWarnings = (terminal: Terminal, warnings: ReadonlyArray<Warning>, source?: string): void => {
  for (const { message } of warnings) complain(terminal, `warning: ${source ? `${source}: ` : ""}${message}`)
}

export const checkStrictly = (
  input: string,
  warnings: ReadonlyArray<Warning>,
  strict: boolean | undefined,
): Effect.Effect<void, InputError> =>
  strict && warnings.length
    ? Effect.fail(
        new InputError({
          message: `${input}: ${warnings.map(({ message }) => message).join(" ")} Nothing was written, because of --strict.`,
        }),
      )
    : Effect.void
