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

/** Those for libraries and servers. */
export const LIBRARY_MODES = {
  cjs: { minify: true, format: 'cjs' },
  umd: { minify: false, format: 'umd', globalName: 'entryExports' },
  node: { minify: true, platform: 'node', bundleDependencies: true },
  preserved: { minify: false, preserveModules: true },
  'preserved cjs': { minify: false, preserveModules: true, format: 'cjs' },
}

const isScript = ({ format }) => format === 'iife' || format === 'umd'

/** Without shared chunks each entry has its own copy of a module, so they are only run alone. */
export const sharesModules = (config) => config.codeSplitting !== false && !isScript(config)

const urlOf = (...path) => pathToFileURL(join(...path)).href

export const runUnbundled = (project, session) => runCopy(project, 'node', session)

async function runCopy(project, host, session) {
  // Node runs a file once, so each session gets a copy.
  const copy = createProject()
  cpSync(project.dir, copy.dir, { recursive: true, verbatimSymlinks: true })
  try {
    return await runProgram({ host, urls: session.map((entry) => urlOf(copy.dir, entry)) })
  } finally {
    copy.remove('.')
  }
}

/** Gives the build's result, the text of its `scripts` and `styles`, and a function that runs a session. */
export async function openBuild(project, config) {
  const result = await buildProject(project, config)
  const { outdir, manifest } = result
  const files = Object.entries(readOutput(outdir))
  const endingIn = (extension) => Object.fromEntries(files.filter(([file]) => extension.test(file)))
  const scripts = endingIn(/\.c?js$/)
  if (!config.preserveModules && config.format !== 'cjs') assertSoundChunks(scripts, manifest)
  const needsNode = config.format === 'cjs' || config.platform === 'node'
  const run = (session) =>
    needsNode
      ? runCopy(
          project,
          config.format === 'cjs' ? 'require' : 'node',
          session.map((entry) => join(config.outdir, manifest[entry].file)),
        )
      : runProgram({
          host: isScript(config) ? 'script' : 'module',
          urls: session.map((entry) => urlOf(outdir, manifest[entry].file)),
          packages: urlOf(project.dir, 'node_modules/'),
          globalName: config.globalName,
        })
  return { ...result, scripts, styles: endingIn(/\.css$/), run }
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
