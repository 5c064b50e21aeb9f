// The address is the page's state, so that every view can be bookmarked, reloaded and gone back to.
import { createContext } from "preact"
import { useContext, useLayoutEffect, useState } from "preact/hooks"
import { VIEWS, type View } from "../../domain/ui/replies.ts"
import type { Query } from "../../domain/ui/source.ts"

export interface Place {
  readonly view: View | undefined
  readonly query: Query
}

export interface Route extends Place {
  /** Counts the steps other than typing. Each asks the server again, even where the address is the same. */
  readonly visit: number
}

/** Browsers refuse to change the address as often as a held key repeats. */
const ADDRESS_DELAY_MILLISECONDS = 120

export const searchOf = (query: Query): string => {
  const search = new URLSearchParams(Object.entries(query).flatMap(([name, value]) => (value ? [[name, value]] : [])))
  return search.size > 0 ? `?${search}` : ""
}

export const addressOf = ({ view = undefined, query }: Place): string => `/${view ?? ""}${searchOf(query)}`

const placeInAddress = (): Place => {
  const { token: _, ...query } = Object.fromEntries(new URLSearchParams(location.search))
  return { view: VIEWS.find((view) => location.pathname === `/${view}`), query }
}

let current: Route = { ...placeInAddress(), visit: 0 }
let announce: (route: Route) => void = () => undefined
let pendingWrite: number | undefined
const lastQueries = new Map<View | undefined, Query>([[current.view, current.query]])

const writeAddress = (): void => {
  clearTimeout(pendingWrite)
  history.replaceState(null, "", addressOf(current))
}

const arrive = (place: Place, steps: number): void => {
  current = { ...place, visit: current.visit + steps }
  lastQueries.set(place.view, place.query)
  announce(current)
}

/** A view is found again as it was left. */
export const lastQueryOf = (view: View): Query => lastQueries.get(view) ?? {}

export const goTo = (place: Place, how: "push" | "replace" = "push"): void => {
  if (how === "replace") {
    arrive(place, 0)
    clearTimeout(pendingWrite)
    pendingWrite = setTimeout(writeAddress, ADDRESS_DELAY_MILLISECONDS)
    return
  }
  writeAddress()
  if (addressOf(place) !== addressOf(current)) history.pushState(null, "", addressOf(place))
  arrive(place, 1)
}

/** Changes some fields of the view. Typing replaces the address, so that Back does not go through each letter. */
export const change = (fields: Query, how: "push" | "replace" = "push"): void =>
  goTo({ view: current.view, query: { ...current.query, ...fields } }, how)

export const askAgain = (): void => change({})

export const useAddress = (): Route => {
  const [route, setRoute] = useState(current)
  useLayoutEffect(() => {
    announce = setRoute
    // The cookie has the token now.
    writeAddress()
    addEventListener("popstate", () => arrive(placeInAddress(), 1))
  }, [])
  return route
}

export const RouteContext = createContext<Route>(current)

export const useRoute = (): Route => useContext(RouteContext)
