import { readFileSync } from "node:fs"
import { createServer } from "node:http"
import { createServer as createSecureServer } from "node:https"
import { connect } from "node:net"
import { expect, it } from "vitest"
import { describeWith } from "../../support/programs.ts"
import { fromFolder, serve, workstation } from "../../support/workstation.ts"

const withArchive = async () => {
  const box = workstation({ "src/share/a": "served" })
  await box.out("tar -czf a.tgz -C src share")
  return { ...box, archive: readFileSync(`${box.home}/a.tgz`) }
}

describeWith(["git"], "a git source", () => {
  it("is taken at a tag, with submodules at relative URLs, and with no .git", async () => {
    const { out } = workstation({ "ink/share/a": "tagged", "nib/b": "inner" })
    expect(
      await out(`snapshot nib; snapshot ink; git -C ink submodule -q add ../nib share/nib; snapshot ink; git -C ink tag -am one v1
        echo later >ink/share/a; snapshot ink
        reeve install "git+file://$PWD/ink" -n ink --revision v1
        cd vee/installs/ink/$(tip ink HEAD~); cat share/a share/nib/b; find . -name .git`)
    ).toBe("taggedinner")
  })

  it("with a pin that it lacks fails by name", async () => {
    const { sh } = workstation({ "ink/a": "" })
    expect(await sh("snapshot ink; reeve install git+ink -V 0123abcd")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('git+~/ink has no commit, branch or tag "0123abcd"')
    })
  })

  it("over HTTP leaves its password in no message and no file", async () => {
    const { sh, out, home } = workstation({ "ink/share/a": "", "ink/vee-build.sh": "echo $INDEX" })
    await out("snapshot ink; git -C ink update-server-info")
    const site = await serve((request, response) =>
      request.headers.authorization === `Basic ${btoa("me:s3cret")}`
        ? fromFolder(home)(request, response)
        : response.writeHead(401, { "www-authenticate": "Basic" }).end()
    )
    const url = site.replace("//", "//me:s3cret@")
    const { stdout, stderr } = await sh(
      `INDEX=${url} reeve link -e main git+${url}/ink/.git -n ink; reeve install git+${url}/no ${url}/no.tgz -n b; ls vee/opt; grep -rl s3cret vee`
    )
    expect([stdout, stderr.includes("s3cret"), stderr.match(/^error/gm).length]).toEqual(["ink\n", false, 2])
  })
})

it("a download goes through the proxy, unless no_proxy names its host", async () => {
  const { out, archive } = await withArchive()
  const asked = []
  const answering =
    (who) =>
    ({ url }, response) =>
      response.end(asked.push(`${who} ${url}`) && archive)
  const [proxy, site] = [await serve(answering("proxy")), await serve(answering("site"))]
  await out(`reeve install ${site}/a.tgz -n a; no_proxy=127.0.0.1 reeve install ${site}/b.tgz -n b`, {
    http_proxy: proxy
  })
  expect(asked).toEqual([`proxy ${site}/a.tgz`, "site /b.tgz"])
})

describeWith(["openssl"], "a secure download", () => {
  it("is tunnelled through the proxy, and trusts only the certificates that it is given", async () => {
    const { sh, out, home, archive } = await withArchive()
    await out(
      "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=t -addext subjectAltName=IP:127.0.0.1 -keyout key -out cert"
    )
    const [key, cert] = ["key", "cert"].map((name) => readFileSync(`${home}/${name}`))
    const site = new URL(
      await serve(
        undefined,
        createSecureServer({ key, cert }, (_, response) => response.end(archive))
      )
    )
    let tunnels = 0
    const proxy = createServer().on("connect", (_, client) => {
      const far = connect(site.port, "127.0.0.1", () => client.write(`HTTP/1.1 200 tunnel ${++tunnels}\r\n\r\n`))
      client
        .on("error", () => far.destroy())
        .pipe(far.on("error", () => client.destroy()))
        .pipe(client)
    })
    const [install, https_proxy] = [`reeve install https://${site.host}/a.tgz -n a`, await serve(undefined, proxy)]
    expect((await sh(install, { https_proxy })).stderr).toContain("self-signed certificate")
    expect([
      await out(`${install}; cat vee/opt/a/share/a`, { https_proxy, NODE_EXTRA_CA_CERTS: `${home}/cert` }),
      tunnels
    ]).toEqual(["served", 2])
  })
})

it("downloads run at once, and a silent server is given up", async () => {
  const { sh, archive } = await withArchive()
  const waiting = []
  const site = await serve(({ url }, response) => {
    if (url !== "/silent.tgz" && waiting.push(response) === 2) for (const each of waiting) each.end(archive)
  })
  const { stdout, stderr } = await sh(
    `reeve install ${site}/a.tgz -n a ${site}/b.tgz -n b ${site}/silent.tgz -n c; ls vee/opt; find vee/packages -type f ! -path "*/.fetched/*" | wc -l`,
    { REEVE_HTTP_TIMEOUT: "1", REEVE_HTTP_RETRIES: "0" }
  )
  expect([stdout, stderr]).toEqual(["a\nb\n2\n", expect.stringContaining("silent for 1 s")])
})

const BREW = `#!/bin/sh
top=\${0%/bin/brew}; echo "$*" >>"$HOME/calls"
case $1 in
  install) mkdir -p "$top/Cellar/$2/1/share" "$top/opt"; touch "$top/Cellar/$2/1/share/$2"; ln -sfn "../Cellar/$2/1" "$top/opt/$2" ;;
  --prefix) echo "$top/opt/$2" ;;
  --cellar) echo "$top/Cellar" ;;
  deps) [ "$2" = nib ] || echo nib ;;
esac`

describeWith(["git"], "with a stand-in for Homebrew", () => {
  it("a keg and its dependencies are linked, and stay brew's", async () => {
    const { out } = workstation({ "brew/bin/brew": BREW })
    const script =
      "reeve link -e main brew:pen -c=--HEAD; ls vee/environments/main/share; grep install calls; rm vee/environments/main; reeve gc -p >&2; ls brew/Cellar/pen/1/share"
    expect(await out(`export VEE_HOMEBREW=~/brew; ${script}`)).toBe("nib\npen\ninstall pen --HEAD\ninstall nib\npen")
  })

  it("the home's own is cloned and held at a commit, and takes a package into its cellar", async () => {
    const { out } = workstation({ "brew/bin/brew": BREW, "ink/share/a": "" })
    expect(
      await out(`snapshot brew; export VEE_HOMEBREW_COMMIT=$(tip brew); echo 'exit 1' >brew/bin/brew; snapshot brew
        git config --global "url.$PWD/brew.insteadOf" https://github.com/Homebrew/brew
        reeve install ink -V 2+fix --pseudo-homebrew; readlink -f vee/opt/ink; vee brew --cellar; grep link calls`)
    ).toBe("~/vee/packages/linuxbrew/Cellar/ink/2\n~/vee/packages/linuxbrew/Cellar\nunlink ink\nlink --overwrite ink")
  })
})

describeWith(["rpm", "rpmbuild"], "an rpm source", () => {
  it("only checks that the package is installed", async () => {
    const spec =
      "Name: ink-libs\nVersion: 1.2\nRelease: 1\nSummary: s\nLicense: l\nBuildArch: noarch\n%description\n%files\n"
    const { sh, out, write, home } = workstation({ "a.spec": spec })
    write(".rpmmacros", `%_dbpath ${home}/db\n%_tmppath ${home}/tmp\n`)
    await out(
      "rpmbuild -bb a.spec; rpm -i --justdb --nodeps $(rpm --help | grep -o -- --force-debian) rpmbuild/RPMS/noarch/*.rpm"
    )
    expect(await out("reeve link -e main rpm:ink-libs -V 1.2 rpm:ink; ls -A vee/environments/main/ vee/opt")).toBe(
      "vee/environments/main/:\n\nvee/opt:"
    )
    expect(await sh("reeve install rpm:ink-lib")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("the rpm ink-lib is not installed")
    })
  })
})

describeWith(["gem", "ruby"], "a gem", () => {
  it("is installed at its pin by name, or from a file, and runs", async () => {
    const gemspec =
      'Gem::Specification.new { |s| s.name = "ink"; s.version = ENV["V"]; s.summary = s.author = "x"; s.files = ["lib/ink.rb"]; s.executables = ["ink"] }'
    const { out, home } = workstation({
      "ink.gemspec": gemspec,
      "lib/ink.rb": 'puts Gem.loaded_specs["ink"].version',
      "bin/ink": '#!/usr/bin/ruby\nrequire "ink"'
    })
    const site = await serve(fromFolder(`${home}/index`))
    expect(
      await out(`mkdir -p index/gems; for V in 1.0 2.0; do V=$V gem build -q ink.gemspec -o index/gems/ink-$V.gem >&2; done; gem generate_index -q -d index >&2
        reeve link -e named gem:ink -V 1.0 -c=--clear-sources,--source,${site}; reeve link -e file index/gems/ink-2.0.gem -c=--local
        reeve exec -e named ink; reeve exec -e file ink`)
    ).toBe("1.0\n2.0")
  })
})
