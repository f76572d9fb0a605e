import type { Course } from "./course.ts"

/** What a reconstruction does only where the data asks for it. Each can be turned off. */
export const CORRECTIONS = [
  "offset",
  "spikes",
  "drift",
  "dead-coils",
  "coil-levels",
  "slice-levels",
  "noise-check",
  "shared-maps",
  "folding",
  "steep-phase",
  "compression",
] as const

/** Later releases may add names. */
export type CorrectionName = (typeof CORRECTIONS)[number]

/** Something that was found in the data and allowed for. Programs go by the `code`, of which later releases may add more. */
export interface Correction {
  readonly code: string
  readonly message: string
}

/** Keeps the corrections and the course of one reconstruction. */
export class Ledger {
  readonly made: Array<Correction> = []

  constructor(
    readonly without: ReadonlyArray<CorrectionName> = [],
    readonly course: Course = {},
  ) {}

  allows(name: CorrectionName): boolean {
    return !this.without.includes(name)
  }

  note(code: CorrectionName | "interference" | "repeats", message: string): void {
    this.made.push({ code, message })
  }
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`

export const brief = (value: number): number => Number(value.toPrecision(2))
