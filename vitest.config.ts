import { defineConfig } from "vitest/config"

const QUICK = { include: ["{domain,workflows}/**/*.test.ts"], minWorkers: 2, maxWorkers: 2 }

export default defineConfig(({ mode }) => ({
  test: { dir: "test", testTimeout: 120_000, pool: "forks", isolate: false, ...(mode === "quick" && QUICK) }
}))
