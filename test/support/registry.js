import { createHash } from 'node:crypto'
import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { gunzipSync, gzipSync } from 'node:zlib'
import { createProject } from './project.js'

/**
 * A package registry on loopback, until test `t` ends. `packages` are package.json objects, each
 * with an optional `contents` of `{ path: text }` and a `published` date. With a `token`, it refuses requests without
 * it. It answers audits only if it has `advisories`, by package.
 */
export async function startRegistry(t, packages = [], { token, advisories } = {}) {
  const documents = new Map()
  const tarballs = new Map()
  const requests = []

  const latestOf = (name) => documents.get(name)?.versions[documents.get(name)['dist-tags'].latest]
  const server = createServer(async (request, response) => {
    requests.push(request.url)
    if (advisories && request.url.endsWith('/security/advisories/bulk')) {
      const asked = JSON.parse(gunzipSync(await buffer(request)))
      return response.end(
        JSON.stringify(Object.fromEntries(Object.entries(advisories).filter(([name]) => name in asked))),
      )
    }
    const path = decodeURIComponent(new URL(request.url, url).pathname).slice(1)
    const body =
      tarballs.get(path) ?? JSON.stringify(documents.get(path) ?? latestOf(path.replace(/\/latest$/, '')))
    const isRefused = token && request.headers.authorization !== `Bearer ${token}`
    const type = tarballs.has(path) ? 'application/octet-stream' : 'application/json'
    response.writeHead(isRefused ? 401 : body ? 200 : 404, { 'content-type': type })
    // Some registries repeat the credential in their refusal.
    response.end(
      isRefused ? JSON.stringify({ error: `bad ${request.headers.authorization}` }) : (body ?? '{}'),
    )
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  const url = `http://127.0.0.1:${server.address().port}/`

  function publish({ contents, published = new Date('2020-01-01'), ...manifest }) {
    const { name, version } = manifest
    const index = `export default '${name}@${version}'\n`
    const bytes = tarball({ 'package.json': JSON.stringify(manifest), 'index.js': index, ...contents })
    const path = tarballPath(name, version)
    const dist = {
      tarball: url + path,
      shasum: createHash('sha1').update(bytes).digest('hex'),
      integrity: `sha512-${createHash('sha512').update(bytes).digest('base64')}`,
    }
    const versions = { ...documents.get(name)?.versions, [version]: { ...manifest, dist } }
    tarballs.set(path, bytes)
    const time = { ...documents.get(name)?.time, [version]: published.toISOString() }
    documents.set(name, { name, versions, time, 'dist-tags': { latest: version } })
    return dist.tarball
  }
  function stop() {
    server.close()
    server.closeAllConnections()
  }
  packages.forEach(publish)
  t.after(stop)

  return {
    url,
    requests,
    publish,
    stop,
    /** From now on, serves other bytes than those that the checksum is of. */
    tamper: (name, version) => tarballs.set(tarballPath(name, version), tarball({ 'package.json': '{}' })),
  }
}

/** An environment in which npm's libraries know this registry, an empty cache, and none of the machine's settings. */
export function registryEnv(registry) {
  const home = createProject({}, { isolated: true })
  const inherited = Object.keys(process.env).filter((name) => /^npm_config_|_proxy$/i.test(name))
  home.write({ 'user.npmrc': `registry=${registry.url}\nupdate-notifier=false\naudit=false\n` })
  return {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    npm_config_userconfig: home.path('user.npmrc'),
    npm_config_globalconfig: home.path('global.npmrc'),
    npm_config_cache: home.path('cache'),
  }
}

const tarballPath = (name, version) => `${name}/-/${name.split('/').at(-1)}-${version}.tgz`

function tarball(files) {
  const blocks = Object.entries(files).flatMap(([path, text]) => {
    const body = Buffer.from(text)
    return [tarHeader(`package/${path}`, body.length), body, Buffer.alloc((512 - (body.length % 512)) % 512)]
  })
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]))
}

function tarHeader(path, size) {
  const header = Buffer.alloc(512)
  const octal = (value, digits) => value.toString(8).padStart(digits, '0')
  header.write(path)
  header.write(octal(0o644, 7), 100)
  header.write(octal(size, 11), 124)
  // The checksum counts its own field as spaces. The type after it, 0, is a plain file.
  header.write('        0', 148)
  header.write(
    `${octal(
      header.reduce((sum, byte) => sum + byte),
      6,
    )}\0`,
    148,
  )
  return header
}
