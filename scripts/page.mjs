// Builds the page of `reeve ui` into dist/page.
import { buildSync } from "esbuild"
import { common } from "./bundle.mjs"

export const writePage = () =>
  buildSync({
    ...common,
    platform: "browser",
    target: "es2022",
    entryPoints: [
      ...["main.tsx", "index.html", "icon.svg"].map((name) => `src/page/${name}`),
      { in: "src/page/styles/main.css", out: "main" },
      { in: "src/page/graph/layout.ts", out: "layout" }
    ],
    entryNames: "[name]",
    loader: { ".html": "copy", ".svg": "copy" },
    outdir: "dist/page",
    format: "esm",
    minify: true
  })
