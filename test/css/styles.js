import assert from 'node:assert/strict'
import { relative } from 'node:path'
import { builtinPlugins } from '../../lib/plugins/index.js'
import { resolveConfig } from '../../lib/src/config/resolve-config.js'
import { renderStyles } from '../../lib/src/css/render-styles.js'
import { createPipeline } from '../../lib/src/pipeline/create-pipeline.js'
import { createProject } from '../support/project.js'

/** Too large to be inlined. */
export const LARGE = 'x'.repeat(5000)

/** A project whose stylesheets go through the pipeline one at a time. `css` holds a Vite config's options. */
export async function openStyles(files, { isolated, command = 'build', css, ...user } = {}) {
  const project = createProject(files, { isolated })
  const config = await resolveConfig(user, { command, projectDir: project.dir })
  Object.assign(config.css, css)
  const pipeline = createPipeline(config, builtinPlugins(config))
  const local = (file) => relative(project.dir, file)
  const describe = ({ code, message, location, file, notes = [] }) => ({
    code,
    message,
    notes: notes.join(' '),
    at: location ? `${local(location.file)}:${location.line}` : local(file),
  })

  /** In `css`, an emitted file is `@/` and its source's path. */
  async function compile(file, { minify = true } = {}) {
    pipeline.resolver.invalidate()
    const source = await pipeline.load(project.path(file))
    const fileUrl = (ref) =>
      `@/${local(source.emitted.find((emitted) => emitted.ref === ref).originalFileName)}`
    const rendered =
      source.style && (await renderStyles([source.style], { config, minify, sourcemap: true, fileUrl }))
    return {
      source,
      css: rendered?.code,
      map: rendered?.map,
      warnings: source.warnings.map(describe),
      watched: source.watchFiles.map(local),
    }
  }

  async function errors(file) {
    const error = await compile(file).then(
      () => assert.fail(`${file} compiled`),
      (thrown) => thrown,
    )
    if (!error.diagnostics) throw error
    return error.diagnostics.map(describe)
  }

  return { project, config, compile, errors }
}

/** Compiles the first of the files. */
export async function compileFirst(files, options) {
  return (await openStyles(files, options)).compile(Object.keys(files)[0])
}

export async function cssOf(files, options) {
  return (await compileFirst(files, options)).css
}

export async function errorsOf(files, options) {
  return (await openStyles(files, options)).errors(Object.keys(files)[0])
}

/** The one error's code and place, as `code at file:line`. */
export async function faultOf(files, options) {
  const errors = await errorsOf(files, options)
  return errors.map(({ code, at }) => `${code} at ${at}`).join(', ')
}
