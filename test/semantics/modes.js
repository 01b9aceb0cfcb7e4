// The ways to run a project. A session is a list of entries that one page loads, one after another.
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { createDevServer } from '../support/api.js'
import { buildProject, readOutput } from '../support/build.js'
import { createProject } from '../support/project.js'
import { assertSoundChunks } from './chunk-graph.js'
import { runProgram } from './program.js'

export const BUILD_MODES = {
  plain: { minify: false },
  minified: { minify: true },
  unsplit: { minify: false, codeSplitting: false },
  iife: { minify: false, format: 'iife', globalName: 'entryExports' },
}

/** Without shared chunks each entry has its own copy of a module, so they are only run alone. */
export const sharesModules = (config) => config.codeSplitting !== false && config.format !== 'iife'

const urlOf = (...path) => pathToFileURL(join(...path)).href

export async function runUnbundled(project, session) {
  // Node runs a file once, so each session gets a copy.
  const copy = createProject()
  cpSync(project.dir, copy.dir, { recursive: true, verbatimSymlinks: true })
  try {
    return await runProgram({ host: 'node', urls: session.map((entry) => urlOf(copy.dir, entry)) })
  } finally {
    copy.remove('.')
  }
}

/** Gives the build's result, the text of its `scripts` and `styles`, and a function that runs a session. */
export async function openBuild(project, config) {
  const result = await buildProject(project, config)
  const { outdir, manifest } = result
  const files = Object.entries(readOutput(outdir))
  const endingIn = (extension) => Object.fromEntries(files.filter(([file]) => file.endsWith(extension)))
  const scripts = endingIn('.js')
  assertSoundChunks(scripts, manifest)
  const run = (session) =>
    runProgram({
      host: config.format === 'iife' ? 'script' : 'module',
      urls: session.map((entry) => urlOf(outdir, manifest[entry].file)),
      packages: urlOf(project.dir, 'node_modules/'),
      globalName: config.globalName,
    })
  return { ...result, scripts, styles: endingIn('.css'), run }
}

/** Starts a dev server, and gives a function that runs a session and one that stops the server. */
export async function openDev(project, config) {
  const inline = { ...config, cwd: project.dir, cache: false, server: { host: '127.0.0.1' } }
  const server = await createDevServer(inline, { silent: true, watch: false })
  await server.listen(0)
  const run = (session) =>
    runProgram({
      host: 'module',
      urls: session.map((entry) => new URL(entry, server.url).href),
      packages: urlOf(project.dir, 'node_modules/'),
    })
  return { run, close: () => server.close() }
}
