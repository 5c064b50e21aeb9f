import { useLayoutEffect, useRef, useState } from "preact/hooks"
import type { Problem, Replies, Reply } from "../../domain/ui/replies.ts"
import type { Query } from "../../domain/ui/source.ts"
import { searchOf, useRoute } from "./route.ts"

/** Long enough that quick typing does not start a resolve for every letter. */
const TYPING_MILLISECONDS = 40

const UNREACHABLE: Problem = {
  message: "reeve ui does not answer",
  hint: "if it was stopped, start it again and open the address that it prints"
}

const fetchReply = async <A>(address: string, signal?: AbortSignal): Promise<Reply<A>> => {
  try {
    const response = await fetch(address, { signal })
    if (response.ok) return await response.json()
    return { problem: { message: (await response.text()) || response.statusText }, warnings: [] }
  } catch {
    return { problem: UNREACHABLE, warnings: [] }
  }
}

export const ask = <Name extends keyof Replies>(name: Name, query: Query) =>
  fetchReply<Replies[Name]>(`/api/${name}${searchOf(query)}`)

export interface Asked<A> {
  readonly value?: A
  readonly problem?: Problem
  readonly warnings: ReadonlyArray<string>
  /** The rest is still the answer to an earlier question, if there was one. */
  readonly isBusy: boolean
}

/** Asks whenever the question changes, and drops the one before, which also stops the server's work on it. */
export const useReply = <Name extends keyof Replies>(
  name: Name,
  query: Query | undefined,
  typingDelay = TYPING_MILLISECONDS
): Asked<Replies[Name]> => {
  const { visit } = useRoute()
  const address = query && `/api/${name}${searchOf(query)}`
  const [last, setLast] = useState<{ address: string; visit: number; reply: Reply<Replies[Name]> }>()
  const askedAt = useRef<number>(undefined)
  useLayoutEffect(() => {
    if (!address) return setLast(undefined)
    const controller = new AbortController()
    const asking = async () => {
      const reply = await fetchReply<Replies[Name]>(address, controller.signal)
      if (!controller.signal.aborted) setLast({ address, visit, reply })
    }
    const timer = setTimeout(asking, askedAt.current === visit ? typingDelay : 0)
    askedAt.current = visit
    return () => {
      clearTimeout(timer)
      controller.abort()
    }
  }, [address, visit])
  if (!address) return { warnings: [], isBusy: false }
  return { warnings: [], ...last?.reply, isBusy: last?.address !== address || last.visit !== visit }
}
