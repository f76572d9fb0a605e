/** The form that sets the problem and the methods. */
import type { Method, Noise, Settings, Transform } from "../protocol.ts"
import { byId } from "./dom.ts"
import { suggestTau } from "./tau.ts"

const PUBLISHED_STEPS = 10
const MAX_STEPS = 10_000

const [penalty, schedule, rival] = ["penalty", "schedule", "rival"].map((id) => byId(id, HTMLSelectElement))
const [p, tau, steps, suggest] = ["p", "tau", "steps", "suggest"].map((id) => byId(id, HTMLInputElement))
const [hint, error] = ["method-hint", "settings-error"].map((id) => byId(id, HTMLElement))
let noise: Noise | undefined

/** Some phones offer only a decimal comma. */
const numberIn = ({ value }: HTMLInputElement): number => Number(value.replace(",", "."))
const isPower = (value: number): boolean => value > 0 && value <= 2

const RULES: ReadonlyArray<readonly [HTMLInputElement, (value: number) => boolean, string]> = [
  [p, isPower, "p must be a number above 0 and at most 2."],
  [tau, (value) => value > 0 && value < Infinity, "τ must be a number above 0, such as 0.02 or 5e-4."],
  [
    steps,
    (value) => Number.isInteger(value) && value >= 1 && value <= MAX_STEPS,
    `The step limit must be a whole number from 1 to ${MAX_STEPS}.`,
  ],
]

const refresh = (): void => {
  error.textContent = ""
  for (const [input] of RULES) for (const name of ["aria-invalid", "aria-describedby"]) input.removeAttribute(name)
  schedule.disabled = numberIn(p) === 2
  steps.disabled = !schedule.disabled && schedule.value === "published"
  hint.textContent = schedule.disabled
    ? "With p = 2 nothing is reweighted: a step is one CG step."
    : steps.disabled
      ? `${PUBLISHED_STEPS} reweightings of 10 CG steps each. J may rise.`
      : "A step reweights, then runs CG until J has safely fallen."
  if (suggest.checked && noise && isPower(numberIn(p)))
    tau.value = String(suggestTau(noise, penalty.value as Transform, numberIn(p)))
}

byId("settings", HTMLFormElement).addEventListener("input", ({ target }) => {
  if (target === tau) suggest.checked = false
  refresh()
})
refresh()

export const setNoise = (level: Noise): void => {
  noise = level
  refresh()
}

export const chosenMethods = (): ReadonlyArray<Method> => [
  "gcgls",
  "gcgme",
  ...(rival.value ? [rival.value as Method] : []),
]

/** Undefined if a value is wrong. That field then has the focus, and a message. */
export const readSettings = (): Settings | undefined => {
  const broken = RULES.find(([input, holds]) => !input.disabled && !holds(numberIn(input)))
  if (broken) {
    const [input, , message] = broken
    error.textContent = message
    input.setAttribute("aria-invalid", "true")
    input.setAttribute("aria-describedby", error.id)
    input.focus()
    return undefined
  }
  return {
    transform: penalty.value as Transform,
    p: numberIn(p),
    tau: numberIn(tau),
    steps: steps.disabled ? PUBLISHED_STEPS : numberIn(steps),
    schedule: schedule.value as Settings["schedule"],
    methods: chosenMethods(),
  }
}
