import assert from 'node:assert/strict'
import { openProject } from '../../lib/src/project/open-project.js'
import { createProject } from './project.js'

/**
 * Opens a project of `files` in this process, and gives its pipeline with helpers that take relative paths.
 * It is for what only Volt itself sees of a module. For behaviour, `openModules` asks the Volt under test.
 */
export async function openPipeline(files, inline = {}, { command = 'build', ...where } = {}) {
  const project = createProject({ 'main.js': '', ...files }, where)
  const open = async () => {
    const pipeline = await openProject({ command, cwd: project.dir, inline: { entry: 'main.js', ...inline } })
    await pipeline.run('buildStart', { input: [] })
    return pipeline
  }
  const pipeline = await open()
  return {
    project,
    pipeline,
    open,
    load: async (file) => pipeline.load(project.path(file)),
    resolve: async (specifier) => pipeline.resolve(specifier, project.path('main.js'), 'import'),
  }
}

/** The first diagnostic of the VoltError that `promise` must reject with. */
export async function failureOf(promise) {
  const error = await promise.then(
    () => assert.fail('Expected an error'),
    (thrown) => thrown,
  )
  assert.ok(error.diagnostics, error.stack)
  return error.diagnostics[0]
}

/** A diagnostic's place as `file:line:column`, with the file's name alone. */
export function placeOf({ location, message }) {
  assert.ok(location, `No place for: ${message}`)
  return `${location.file.split('/').at(-1)}:${location.line}:${location.column}`
}
