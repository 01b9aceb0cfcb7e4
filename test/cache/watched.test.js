// A watched build keeps its link and its rendered text where it can, and still equals a clean one.
import assert from 'node:assert/strict'
import { rmSync } from 'node:fs'
import { test } from 'node:test'
import { isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import { effectSources, effectsSketch } from '../semantics/random/effects.js'
import { buildProject, readOutput } from '../support/build.js'
import { createProject, waitFor } from '../support/project.js'
import { startVolt } from '../support/running.js'
import { createFullProject, EDITS, UNWATCHED_EDITS } from './project.js'

const seed = Number(process.env.SEED ?? 7)

async function assertComesToEqualClean(project, label) {
  rmSync(project.path('clean'), { recursive: true, force: true })
  await buildProject(project, { configFile: true, cache: false, outdir: 'clean', cacheDir: 'clean/.cache' })
  rmSync(project.path('clean/.cache'), { recursive: true, force: true })
  const clean = readOutput(project.path('clean'))
  const watched = () => {
    try {
      return readOutput(project.path('dist'))
    } catch {
      // A file went between being listed and being read.
    }
  }
  await waitFor(() => isDeepStrictEqual(watched(), clean), label).catch(() =>
    assert.deepEqual(watched(), clean, label),
  )
}

async function watch(t, project, env) {
  const volt = startVolt(t, project, ['build', '--watch'], { env })
  await volt.printed(/Watching/)
  return volt
}

test('after any edits, with plugins and Tailwind', async (t) => {
  const names = Object.keys(EDITS).filter((name) => !UNWATCHED_EDITS.includes(name))
  const [order] = fc.sample(fc.shuffledSubarray(names, { minLength: names.length }), { seed, numRuns: 1 })
  process.env.WITH_SNEAKY = '1'
  const project = createFullProject()
  await watch(t, project)
  const state = {}
  for (const [index, name] of order.entries()) {
    EDITS[name](project, index, state)
    await assertComesToEqualClean(project, `the build after ${name}`)
  }
})

test('after edits that may or may not change what has effects', async (t) => {
  const [modules] = fc.sample(
    effectsSketch.filter((sketch) => sketch.flat().length > 25),
    { seed, numRuns: 1 },
  )
  const changes = fc.sample(
    fc.record({ at: fc.nat(), key: fc.constantFrom('form', 'picks'), to: fc.nat(99) }),
    { seed, numRuns: 30 },
  )
  let sources = effectSources(modules)
  const project = createProject({ ...sources, 'volt.config.js': `export default { entry: 'main.js' }` })
  await watch(t, project)
  for (const { at, key, to } of changes) {
    modules.flat()[at % modules.flat().length][key] = key === 'form' ? to : [to, to >> 1, to >> 2]
    const next = effectSources(modules)
    project.write(Object.fromEntries(Object.entries(next).filter(([file, code]) => code !== sources[file])))
    sources = next
    await assertComesToEqualClean(project, JSON.stringify(sources, null, 1))
  }
})

const card = (index, body = `'card ${index}'`) => `
  import { QUIET, tag } from './tools.js'
  export function Card${index}() { return QUIET ? '' : tag(${body}, '${'x'.repeat(20_000)}') }`

test('an edit that uses the same names keeps the link, and redoes one section', async (t) => {
  const indexes = Array.from({ length: 120 }, (_, index) => index)
  const tools = (quiet, text) =>
    `export const QUIET = ${quiet}\nexport const TEXT = '${text}'\nexport const tag = (...all) => all.join(TEXT)`
  const project = createProject({
    'volt.config.js': `export default { entry: 'main.js' }`,
    'main.js': `${indexes.map((index) => `export * from './card${index}.js'`).join('\n')}\nimport('./lazy.js')`,
    'lazy.js': `console.log('lazy')`,
    'tools.js': tools(false, 'a'),
    ...Object.fromEntries(indexes.map((index) => [`card${index}.js`, card(index)])),
  })
  const volt = await watch(t, project, { VOLT_PROFILE: '1' })
  for (const [files, link, minified] of [
    [{ 'card60.js': card(60, `tag('nested', tag('edit'))`) }, /^1 reused$/, /, 1 not \(new code\)$/],
    [{ 'tools.js': tools(false, 'b') }, /^1 reused$/, /, 1 not \(new code\)$/],
    [{ 'lazy.js': `console.log('edited')` }, /^1 reused$/, /^0 reused, 1 not \(new code\)$/],
    [{ 'tools.js': tools(true, 'b') }, /imports, exports or effects changed/, /not/],
  ]) {
    project.write(files)
    assert.match((await volt.printed(/the link: (.*)\n/))[1], link)
    assert.match((await volt.printed(/minified chunks: (.*)\n/))[1], minified)
    await assertComesToEqualClean(project, Object.keys(files)[0])
  }
})

test('the list of modules is kept only while every edited module asks for the same', async (t) => {
  const main = (names, used = names) =>
    `import { ${names} } from 'icons'\nimport './effect.js'\nconsole.log(${used})`
  const project = createProject({
    'volt.config.js': `export default { entry: 'main.js' }`,
    'main.js': main('a, b'),
    'effect.js': `import './deep.js'`,
    'deep.js': `console.log('deep')`,
    'node_modules/icons/package.json': '{ "name": "icons", "type": "module", "sideEffects": false }',
    'node_modules/icons/index.js': `export { a } from './a.js'\nexport { b } from './b.js'`,
    'node_modules/icons/a.js': `export const a = ['a']`,
    'node_modules/icons/b.js': `import './b.css'\nexport const b = ['b']`,
    'node_modules/icons/b.css': `.b { color: red }`,
  })
  const volt = await watch(t, project, { VOLT_PROFILE: '1' })
  for (const [files, verdict] of [
    [{ 'main.js': main('a, b', 'b, a, 1') }, /^1 reused$/],
    [{ 'main.js': main('a') }, /an import changed/],
    [{ 'deep.js': `console.log('edited')` }, /^1 reused$/],
    [{ 'main.js': main('a, b') }, /an import changed/],
    // The module that no longer compiles is no longer needed either.
    [{ 'effect.js': `console.log('alone')`, 'deep.js': 'const' }, /an import changed/],
  ]) {
    project.write(files)
    assert.match((await volt.printed(/the list of modules: (.*)\n/))[1], verdict)
    await assertComesToEqualClean(project, Object.keys(files)[0])
  }
})
