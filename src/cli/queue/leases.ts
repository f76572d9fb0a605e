/**
 * What BullMQ has no means for: its waiting jobs never expire, and it does not know who wants a job or who could do it.
 * Every key here lives only as long as some batch or worker renews it.
 */
import type { Redis } from "ioredis"
import { digestOf } from "../batch/digest.ts"
import type { Job } from "../batch/job.ts"
import { QUEUE_NAME } from "./connection.ts"

/** What a batch that was killed leaves is gone after this long. Until then a rerun joins its jobs. */
export const LEASE_MS = 60_000
/** A batch or a worker counts as gone when it has been silent for this long. */
const PRESENCE_MS = 5000
export const RENEW_MS = 1000

const PREFIX = "job-"
const SHARED = ["wait", "active", "delayed", "completed", "failed", "stalled", "marker", "events", "id"]

export const keyOf = (name: string): string => `bull:${QUEUE_NAME}:${name}`
const wantedKey = (id: string): string => keyOf(`wanted:${id}`)
const presenceKey = (name: string): string => keyOf(`present:${name}`)
const WORKERS = keyOf("present")

/** Equal jobs have equal ids, and the queue ignores an id that it has already. */
export const idOf = ({ version, kind, input, output, flags }: Job): string =>
  PREFIX + digestOf(JSON.stringify([version, kind, input, output, Object.entries(flags).sort()])).slice(0, 32)

/** Jobs of the first release have other ids, and no lease. */
export const isLeased = (id: string): boolean => id.startsWith(PREFIX)

/** Sends commands at once, and fails if any does. */
export const together = async (
  redis: Redis,
  commands: ReadonlyArray<ReadonlyArray<string | number>>,
): Promise<Array<unknown>> =>
  ((await redis.pipeline(commands.map((command) => [...command])).exec()) ?? []).map(([error, value]) => {
    if (error) throw error
    return value
  })

const lease = (key: string): ReadonlyArray<string | number> => ["pexpire", key, LEASE_MS]

/** Says that a batch or a worker is there, and keeps its jobs and the queue's lists from expiring. */
export const renew = (
  redis: Redis,
  role: "batch" | "worker",
  name: string,
  ids: ReadonlyArray<string>,
): Promise<unknown> =>
  together(redis, [
    ["set", presenceKey(name), 1, "PX", PRESENCE_MS],
    ...(role === "batch" ? ids.map(wantedKey) : [WORKERS]).flatMap((key) => [["sadd", key, name], lease(key)]),
    ...[...SHARED, ...ids.filter(isLeased)].map((key) => lease(keyOf(key))),
  ])

const presentAmong = async (redis: Redis, names: ReadonlyArray<string>): Promise<ReadonlyArray<string>> => {
  const marks = names.length ? await redis.mget(names.map(presenceKey)) : []
  return names.filter((_, k) => marks[k])
}

export const workersPresent = async (redis: Redis): Promise<ReadonlyArray<string>> => {
  const all = await redis.smembers(WORKERS)
  const present = await presentAmong(redis, all)
  if (present.length < all.length) await redis.srem(WORKERS, ...all.filter((name) => !present.includes(name)))
  return present
}

export const leave = (redis: Redis, name: string): Promise<unknown> => redis.del(presenceKey(name))

export const isWanted = async (redis: Redis, id: string): Promise<boolean> =>
  !isLeased(id) || (await redis.exists(wantedKey(id))) > 0

/** A batch no longer wants a job. True if no other does, and then its worker drops it. */
export const giveUp = async (redis: Redis, name: string, id: string): Promise<boolean> => {
  const [, others] = await together(redis, [
    ["srem", wantedKey(id), name],
    ["smembers", wantedKey(id)],
  ])
  const names = others as ReadonlyArray<string>
  if ((await presentAmong(redis, names)).length) return false
  if (names.length) await redis.srem(wantedKey(id), ...names)
  return true
}
