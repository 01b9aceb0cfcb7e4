// A page fixture is a project in fixtures/pages/<case>/ with a check.js, which exports:
//   default      async ({ page, mode, project, origin, base, t }): the assertions. `mode` is 'build' or 'dev'.
//   path         The URL path to open. Default: `prefix`.
//   backendPage  ({ tags, url, mode }) => HTML, for a project with no HTML entry. It is served from another
//                origin. `tags(entry)` gives an entry's tags, `url(path)` the URL of a path that Volt serves.
//   outdir       Default: dist.
//   prefix       The URL path that `outdir` is served under. Default: /.
//   files        More files, as `{ path: contents }`.
//   isolated     True for a project that must not see the repository's node_modules.
// An uncaught error or a console error fails the case, unless the check takes it out of `page.errors`.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { entryTags } from '../../lib/src/index.js'
import { openPage, serveFolder } from './browser.js'
import { createProject, repository, waitFor } from './project.js'
import { voltCommand } from './runtime.js'

const folder = join(repository, 'fixtures/pages')

/** Declares a test for each page fixture. `PAGES=json,workers` narrows them down. */
export function testPageFixtures(mode) {
  for (const name of process.env.PAGES?.split(',') ?? readdirSync(folder)) {
    test(`${name} (${mode})`, (t) => runPageFixture(t, name, mode))
  }
}

async function runPageFixture(t, name, mode) {
  const fixture = await import(pathToFileURL(join(folder, name, 'check.js')))
  const project = createProject(fixture.files, { fixture: `pages/${name}`, isolated: fixture.isolated })
  project.remove('check.js')
  const site = await (mode === 'build' ? serveBuild : serveDev)(t, project, fixture)

  let address = fixture.path ? site.origin + fixture.path : site.base
  if (fixture.backendPage) {
    const html = fixture.backendPage({ tags: site.tags, url: (path) => site.base + path, mode })
    address = await serveFolder(t, project.path('.nothing'), { pages: { '/': html } })
  }
  const page = await openPage(t, address)
  try {
    await fixture.default({ page, mode, project, origin: site.origin, base: site.base, t })
  } catch (error) {
    for (const message of page.errors) t.diagnostic(message)
    throw error
  }
  assert.deepEqual(page.errors, [])
}

async function serveBuild(t, project, { outdir = 'dist', prefix = '/' }) {
  const { code, stderr } = await project.volt(['build'])
  assert.equal(code, 0, stderr)
  const origin = await serveFolder(t, project.path(outdir), { prefix })
  const base = origin + prefix
  return {
    origin,
    base,
    tags: (entry) => entryTags(project.json(`${outdir}/manifest.json`), entry, { base }),
  }
}

async function serveDev(t, project) {
  const base = await startDev(t, project.dir)
  const stylesheet = (path) => `<link rel="stylesheet" href="${base}${path}">`
  const tags = (entry) =>
    /\.(css|scss|sass|less)$/.test(entry)
      ? stylesheet(entry)
      : `${stylesheet(`@volt/css/${entry}`)}<script type="module" src="${base}${entry}"></script>`
  return { origin: new URL(base).origin, base, tags }
}

/** Runs `volt dev` in a folder until test `t` ends, and gives its URL with a slash at the end. */
export async function startDev(t, cwd, { command = voltCommand([]).flat(), env } = {}) {
  const child = spawn(command[0], [...command.slice(1), 'dev', '--host', '127.0.0.1', '--port', '0'], {
    cwd,
    env: { ...process.env, NO_COLOR: '1', ...env },
  })
  const closed = once(child, 'close')
  t.after(() => {
    child.kill()
    return closed
  })
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text))
  const url = await waitFor(() => {
    assert.equal(child.exitCode, null, output)
    return /http:\/\/(127\.0\.0\.1|localhost):\d+\S*(?=\s)/.exec(output)?.[0]
  }, 'the URL of volt dev')
  return url.replace(/\/?$/, '/')
}
