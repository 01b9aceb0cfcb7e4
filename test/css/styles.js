// Builds single stylesheets with the Volt under test.
import assert from 'node:assert/strict'
import { posix, relative } from 'node:path'
import { buildProject } from '../support/build.js'
import { inTest, withVariables } from '../support/in-volt.js'
import { createProject } from '../support/project.js'

/** Too large to be inlined. */
export const LARGE = 'x'.repeat(5000)

export async function openStyles(files, { isolated, ...user } = {}) {
  const project = createProject(files, { isolated })
  const local = (file) => relative(project.dir, file)
  const describe = ({ code, message, location, file, notes = [] }) => ({
    code,
    message,
    notes: notes.join(' '),
    at: location ? `${local(location.file)}:${location.line}` : local(file),
  })

  async function build(entry, options) {
    let outputs
    const tell = inTest((told) => void (outputs = told))
    const observer = withVariables(
      { tell },
      {
        name: 'observer',
        generateBundle: (_, bundle) =>
          tell(
            Object.values(bundle).map(({ fileName, originalFileNames = [] }) => [
              fileName,
              originalFileNames[0],
            ]),
          ),
      },
    )
    const config = { entry, sourcemap: 'hidden', plugins: [observer], ...options, ...user }
    const { warnings, watchFiles } = await buildProject(project, config)
    const read = (name) => project.read(`dist/${name}`)
    const named = (ending) => outputs.find(([name]) => name.endsWith(ending))?.[0]
    const sheet = named('.css')
    const assets = outputs.filter(([name, source]) => source && name !== sheet)
    const urlOf = (name) => (user.base ? user.base + name : `./${posix.relative(posix.dirname(sheet), name)}`)
    const withSources = (text) =>
      assets.reduce(
        (result, [name, source]) =>
          result.replaceAll(urlOf(name), `@/${local(posix.resolve(project.dir, source))}`),
        text,
      )
    return {
      css: sheet ? withSources(read(sheet)).trimEnd() : '',
      readWithMap: () => ({ css: read(sheet), map: JSON.parse(read(`${sheet}.map`)) }),
      script: named('.js') && read(named('.js')),
      assets: assets.map(([, source]) => posix.basename(source)),
      warnings: warnings.map(describe),
      watched: watchFiles.map(local),
    }
  }

  /** In `css`, an emitted file is `@/` and its source's path. */
  const compile = (file, { minify = true } = {}) => build(file, { minify })

  /** Adds `exports`, which is what a script gets that imports the file. */
  async function importStyle(specifier) {
    project.write({ 'importer.js': `import * as all from './${specifier}'; export default all` })
    const result = await build('importer.js')
    const { default: exports } = await import(`data:text/javascript,${encodeURIComponent(result.script)}`)
    return { ...result, exports }
  }

  async function errors(file) {
    const error = await compile(file).then(
      () => assert.fail(`${file} compiled`),
      (thrown) => thrown,
    )
    if (!error.diagnostics) throw error
    return error.diagnostics.map(describe)
  }

  return { project, compile, importStyle, errors }
}

/** Imports the first of the files. */
export async function importFirst(files, options) {
  return (await openStyles(files, options)).importStyle(Object.keys(files)[0])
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
