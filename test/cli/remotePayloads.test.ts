// Real launches from a web server on loopback.
import * as fs from "node:fs"
import { describe, expect, it } from "vitest"
import { describeAsRoot } from "../support/programs.ts"
import { commands, ROOT } from "../support/sandbox.ts"
import { fromFolder, serve, workstation } from "../support/workstation.ts"

const OAK = {
  "site/oak/1/package.py": `name = "oak"
version = "1"
tools = ["grow"]
help = "cat {root}/data"
tests = {"grows": "grow"}
${commands('env.PATH.prepend("{root}/bin")', 'env.LEAF = open(this.root + "/data").read()')}`,
  "site/oak/1/data": "leaf",
  "site/oak/1/bin/grow": '#!/bin/sh\necho "grown $LEAF"\n'
}

/** `intercept` may answer a request for a payload in the server's place, and says whether it has. */
const studio = async (files = OAK, prepare = ":") => {
  const box = workstation(files)
  const server = { downloads: 0, intercept: undefined, login: undefined }
  const usual = fromFolder(`${box.home}/www`)
  const url = await serve((request, response) => {
    if (server.login && request.headers.authorization !== `Basic ${btoa(server.login)}`)
      return response.writeHead(401).end()
    const isPayload = request.url.includes("/payloads/")
    if (isPayload) server.downloads++
    if (!isPayload || !server.intercept?.(response, fs.readFileSync(`${box.home}/www${request.url}`)))
      usual(request, response)
  })
  box.env.REZ_REMOTE_TRUSTED_KEYS = await box.out(
    `${prepare}; reeve remote keygen key; reeve remote publish --paths site --key key www >&2`
  )
  Object.assign(box.env, { REZ_PACKAGES_PATH: url, PATH: `${ROOT}/bin:${box.env.PATH}` })
  return { ...box, url, server }
}

const sendHalf = (response, bytes, then) =>
  response.writeHead(200, { "content-length": bytes.length }).write(bytes.subarray(0, bytes.length >> 1), then)

describe("a remote package's files", () => {
  it("are there for every command that uses them", async () => {
    const { out, write } = await studio()
    write("source/package.py", 'name = "bench"\nversion = "1"\nbuild_requires = ["oak"]\nbuild_command = "grow"')
    const lines = [
      "reeve env oak -o shot.rxt; reeve env -i shot.rxt --link -- grow",
      "reeve context shot.rxt --interpret -f json | grep -o 'LEAF.*leaf' | sed 's/.*/grown leaf/'",
      "reeve suite --create suite; reeve suite suite --add shot.rxt --context shot; reeve shims shims >&2; PATH=$PWD/shims:$PATH suite/bin/grow",
      "reeve test oak | grep grown",
      "echo grown $(reeve help oak)",
      "(cd source; reeve build | grep grown)",
      "reeve link -e show rez:oak; reeve exec -e show grow",
      "reeve bundle shot.rxt bundle; rm -r .cache/reeve/payloads-v1; reeve env -i bundle/context.rxt -- grow"
    ]
    const said = await out(lines.map((line) => `rm -rf .cache/reeve/payloads-v1; ${line}`).join("\n"))
    expect(said.split("\n")).toEqual(lines.map(() => "grown leaf"))
  })

  it("are there for Python, which knows the repository by its address", async () => {
    const { out, write, url } = await studio()
    write(
      "script.py",
      `import os
from rez.package_copy import copy_package
from rez.packages import get_latest_package, get_variant
from rez.resolved_context import ResolvedContext
context = ResolvedContext(["oak"])
variant = context.resolved_packages[0]
print(variant.repository, variant.repository.name(), os.path.exists(variant.root))
print(get_variant(variant.handle.to_dict()) == variant, [each.name for each in variant.repository.iter_package_families()])
print(context.get_environ()["LEAF"], flush=True)
context.execute_shell(command="grow", block=True)
copy_package(get_latest_package("oak"), "mine")
print(sorted(os.listdir("mine/oak/1")))
try:
    copy_package(get_latest_package("oak"), variant.repository, dest_version="2")
except Exception as error:
    print("cannot be changed in place" in str(error))`
    )
    expect(await out("mkdir mine; reeve python script.py")).toBe(
      `${url} remote False\nTrue ['oak']\nleaf\ngrown leaf\n['bin', 'data', 'package.py']\nTrue`
    )
  })

  it("are fetched with the credentials that were given only in a call's paths", async () => {
    const { out, write, url, server } = await studio()
    server.login = "me:word"
    const path = url.replace("//", "//me:word@")
    write(
      "script.py",
      `from rez.resolved_context import ResolvedContext
context = ResolvedContext(["oak"], package_paths=["${path}"])
print(context.get_environ()["LEAF"], "me:word" in str(context.to_dict()))`
    )
    const said = await out(`unset REZ_PACKAGES_PATH; reeve python script.py
      rm -r .cache/reeve/payloads-v1; reeve env --paths ${path} oak -- grow`)
    expect(said).toBe("leaf False\ngrown leaf")
  })

  it("are there for the TypeScript API", async () => {
    const { out, write } = await studio()
    write(
      "script.mjs",
      `import { createReeve } from "${ROOT}/dist/api/index.js"
const reeve = createReeve()
const program = await reeve.start(await reeve.resolve(["oak"]), ["grow"])
console.log((await program.wait()).stdout)`
    )
    expect(await out("node script.mjs")).toBe("grown leaf")
  })

  it("are not needed for the modules of a @late function", async () => {
    const { out, server } = await studio({
      ...OAK,
      "site/moss/1/package.py": '@late()\n@include("where")\ndef requires():\n    return [where.TREE]',
      "site/moss/1/.rez/include/where.py": Buffer.from('# coding: latin-1\n# \xe9\nTREE = "oak"', "latin1")
    })
    expect([await out("reeve resolve moss | cut -d' ' -f1"), server.downloads]).toEqual(["oak-1\nmoss-1", 0])
  })

  it("are downloaded once for eight launches, and again if a download breaks off", async () => {
    const { out, server } = await studio()
    server.intercept = (response, bytes) =>
      server.downloads === 1 && [sendHalf(response, bytes, () => response.destroy())]
    const said = await out("for i in 1 2 3 4 5 6 7 8; do reeve env oak -- grow & done | uniq -c | xargs")
    expect([said, server.downloads]).toEqual(["8 grown leaf", 2])
  })

  it("come whole after a fetch was killed", async () => {
    const { out, server, home } = await studio()
    server.intercept = (response, bytes) =>
      server.downloads === 1 && [sendHalf(response, bytes, () => fs.writeFileSync(`${home}/begun`, ""))]
    const said = await out(`set -m; reeve env oak -- grow &
      until [ -e begun ]; do sleep 0.05; done; kill -KILL -- -$!; wait $! || :
      reeve env oak -- grow; find .cache -name .stage`)
    expect(said).toBe("grown leaf")
  })

  it("are fetched by the launch itself when an engine runs, which serves the next one", async () => {
    const { out, server } = await studio()
    const said = await out(`export XDG_RUNTIME_DIR=$HOME/run; mkdir -m 700 run; reeve engine start >&2
      trap 'reeve engine stop >&2' EXIT
      served() { reeve engine status --json | grep -o '"served": *[0-9]*' | tr -dc '0-9\\n'; }
      for i in 1 2; do reeve env oak -- grow 2>&1; served; done; ls tmp | wc -l`)
    expect([said, server.downloads]).toEqual(["grown leaf\n0\ngrown leaf\n1\n2", 1])
  })

  it("stay while a program uses them, and are evicted afterwards", async () => {
    const { out } = await studio({ ...OAK, "site/elm/1/package.py": "", "site/elm/1/data": "" })
    const said = await out(`export REZ_REMOTE_PAYLOADS_MAX_BYTES=1; mkfifo up down
      reeve env oak -- env -i /bin/sh -c 'echo >up; read line <down' &
      read line <up; reeve env elm -- true; ls .cache/reeve/payloads-v1 | xargs
      echo >down; wait; reeve remote fetch elm >&2; ls .cache/reeve/payloads-v1`)
    expect(said).toBe("elm oak\nelm")
  })

  it("keep their read-only folders, even around a variant", async () => {
    const { out } = await studio(
      {
        ...OAK,
        "site/bark/1/package.py": 'variants = [["oak", "oak-1"]]',
        "site/bark/1/oak/note": "",
        "site/bark/1/oak/oak-1/share/data": ""
      },
      "chmod 555 site/bark/1/oak site/bark/1/oak/oak-1/share"
    )
    const said = await out(
      `reeve env bark -c 'cd $REZ_BARK_BASE; stat -c %a oak oak/oak-1/share; ls oak/oak-1/share'; chmod -R u+w .`
    )
    expect(said).toBe("555\n555\ndata")
  })
})

describeAsRoot(["setpriv"], "a folder of payloads that two users share", () => {
  it.each([
    ["2770", "payloads-v1", 2, "elm"],
    ["770", "payloads-v1", 2, "elm"],
    ["1777", "payloads-v1-7001 payloads-v1-7002", 3, "elm oak"]
  ])("with the mode %s", async (mode, tops, downloads, left) => {
    const { out, server } = await studio({ ...OAK, "site/elm/1/package.py": "", "site/elm/1/data": "" })
    const said =
      await out(`mkdir app shared; cp -r ${ROOT}/{bin,dist,runtime,package.json} app; cp ${process.execPath} app/bin/node
      chmod -R a+rX app; chmod 755 .; chgrp 7000 shared; chmod ${mode} shared
      as() { install -d -o $1 $1; (umask 077; HOME=$PWD/$1 TMPDIR=$PWD/$1 PATH=$PWD/app/bin:/usr/bin:/bin \\
        REZ_REMOTE_PAYLOADS_PATH=$PWD/shared setpriv --reuid $1 --regid $1 --groups 7000 reeve "\${@:2}"); }
      as 7001 env oak -- grow; as 7002 env oak -- grow
      REZ_REMOTE_PAYLOADS_MAX_BYTES=1 as 7002 env elm -- true
      ls shared | xargs; ls shared/*/ | grep -x 'elm\\|oak' | sort | xargs`)
    expect([said, server.downloads]).toEqual([`grown leaf\ngrown leaf\n${tops}\n${left}`, downloads])
  })
})
