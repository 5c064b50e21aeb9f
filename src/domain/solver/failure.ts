/** Why a request has no answer. */
export type Failure =
  | { readonly kind: "contradiction"; readonly requests: readonly [string, string] }
  | { readonly kind: "conflict"; readonly family: string; readonly exists: boolean }
  | { readonly kind: "cycle"; readonly packages: ReadonlyArray<string> }
  | { readonly kind: "missing-variant-requirement"; readonly package: string; readonly family: string }
  | { readonly kind: "max-fails"; readonly limit: number }
  | { readonly kind: "time-limit"; readonly seconds: number }

export const describeFailure = (failure: Failure): string => {
  switch (failure.kind) {
    case "contradiction":
      return `the requests ${failure.requests.join(" and ")} contradict each other`
    case "conflict":
      return failure.exists
        ? `no version of ${failure.family} fits the rest of the request`
        : `there is no package called ${failure.family}`
    case "cycle":
      return `these packages require each other: ${[...failure.packages, failure.packages[0]].join(" -> ")}`
    case "missing-variant-requirement":
      return `a variant of ${failure.package} requires ${failure.family}, and there is no such package`
    case "max-fails":
      return `the search reached the limit of --max-fails ${failure.limit}`
    case "time-limit":
      return `the search reached the limit of --time-limit ${failure.seconds}`
  }
}
