// Random changes to two small repositories and to the settings, and requests that they bear on.
import { writeRxt } from "../../src/domain/context/rxt.ts"
import { fc } from "./properties.ts"

const NAMES = ["ink", "nib", "pen", "cap"]

const name = fc.constantFrom(...NAMES)
const version = fc.constantFrom("1", "2", "3")
const repository = fc.constantFrom("/mine", "/site")
const requirement = fc
  .tuple(fc.constantFrom("", "", "", "", "~", "!"), name, fc.constantFrom("", "", "-1", "-2+", "<3"))
  .map((parts) => parts.join(""))
const requirements = fc.array(requirement, { maxLength: 2 })
const attributes = fc.record(
  {
    requires: requirements,
    variants: fc.array(requirements, { maxLength: 2 }),
    timestamp: fc.constantFrom(100, 200),
    build_requires: requirements
  },
  { requiredKeys: [] }
)
const python = (values) =>
  Object.entries(values)
    .map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`)
    .join("")
const folder = fc.tuple(repository, name, version).map((parts) => parts.join("/"))
const family = fc.tuple(repository, name).map((parts) => parts.join("/"))

const SETTINGS = {
  variant_select_mode: ["version_priority", "intersection_priority"],
  error_on_missing_variant_requires: [true, false],
  allow_unversioned_packages: [true, false],
  prune_failed_graph: [true, false],
  implicit_packages: [[], ["~ink<3"]],
  packages_path: [["/mine", "/site"], ["/site", "/mine"], ["/site"]],
  package_filter: [null, { excludes: "*-3" }],
  package_orderers: [
    null,
    [{ type: "version_split", first_version: "2" }],
    [{ type: "no_order" }],
    [{ type: "soft_timestamp", timestamp: 150, rank: 0 }]
  ],
  plugins: [["package"], ["other", "package"]].map((package_filenames) => ({
    package_repository: { filesystem: { package_filenames } }
  })),
  cache_listdir: [true, false],
  cache_package_files: [true, false],
  resource_caching_maxsize: [-1, 0, 3]
}

const put = (path, text) => fc.record({ put: path, text })
export const change = fc.oneof(
  {
    weight: 8,
    arbitrary: put(
      folder.map((path) => `${path}/package.py`),
      attributes.map(python)
    )
  },
  put(
    folder.chain((path) => fc.constantFrom(`${path}/other.py`, `${path}/payload`)),
    attributes.map(python)
  ),
  put(
    folder.map((path) => `${path}/package.yaml`),
    attributes.map(JSON.stringify)
  ),
  put(
    folder.map((path) => `${path}/package.py`),
    fc.constantFrom('requires = ["not valid"]', "requires = 7")
  ),
  put(
    folder.map((path) => path.replace(/\d$/, ".ignore$&")),
    fc.constant("")
  ),
  put(
    family.chain((path) => fc.constantFrom(`${path}.py`, `${path}/package.py`, `${path}s/package.py`)),
    attributes.map((values) => python({ ...values, versions: ["1", "3"] }))
  ),
  {
    weight: 6,
    arbitrary: fc.record({
      remove: fc.oneof(
        folder,
        family,
        folder.map((path) => `${path}/package.py`),
        family.map((path) => `${path}.py`),
        family.map((path) => `${path}/package.py`)
      )
    })
  },
  fc.record({ remove: fc.constantFrom("/home/artist/.cache") }),
  {
    weight: 2,
    arbitrary: fc.oneof(
      ...Object.entries(SETTINGS).map(([key, values]) =>
        fc.record({ key: fc.constant(key), value: fc.constantFrom(...values) })
      )
    )
  }
)

export const REQUESTS = [
  { request: ["ink"] },
  { request: ["pen", "nib"] },
  { request: ["cap-1"], building: true },
  { request: ["pen", "nib"], time: "150" }
]

/** All of a context that does not tell when or how it was made. */
export const answerOf = (outcome) =>
  outcome.context
    ? writeRxt(outcome.context).replace(
        /^.*"(?:created|timestamp|caching|from_cache|load_time|solve_time|num_loaded_packages)".*$/gm,
        ""
      ) +
      JSON.stringify(
        [outcome.diagnosis, outcome.context.variants.map(({ root, package: pkg }) => [root, pkg.attributes])],
        (_, value) =>
          value?.constructor === Object
            ? Object.entries(value)
                .filter((pair) => pair[1] !== undefined)
                .sort()
            : value
      )
    : outcome.message
