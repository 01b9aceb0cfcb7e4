import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { test } from 'node:test'
import { runInNewContext } from 'node:vm'
import { createProject } from '../support/project.js'

const LIBRARY = {
  'package.json': '{ "name": "@acme/kit", "type": "module" }',
  'node_modules/peer/package.json': '{ "name": "peer", "sideEffects": false }',
  'node_modules/peer/index.js': 'exports.make = (name) => ({ name, describe: () => name })',
  'src/index.js': `export { button } from './parts/button.js'; export { table } from './parts/table.js'; export { count, add, define } from './count.js'`,
  'src/parts/button.js': `import { make } from 'peer'; import './button.css'; export const button = /* @__PURE__ */ make('BUTTON')`,
  'src/parts/button.css': 'button { top: 0 }',
  'src/parts/table.js': `import { make } from 'peer'; export const table = /* @__PURE__ */ (/* @__PURE__ */ make('TABLE')).describe()`,
  'src/count.js':
    'export let count = 0; export const add = () => ++count\n/* @__NO_SIDE_EFFECTS__ */\nexport function define(name) { return registry(name) }',
}
const USE = 'kit.add(); console.log(kit.button.name, kit.table, kit.count)'

async function build(files) {
  const project = createProject({ ...LIBRARY, ...files }, { isolated: true })
  const { code, stderr } = await project.volt(['build'])
  assert.deepEqual({ code, warnings: stderr.match(/(?:warning|error)[^]*/) }, { code: 0, warnings: null })
  return project
}
const withConfig = (keys) =>
  build({
    'volt.config.js': `export default { entry: 'src/index.js', hash: false, external: ['peer'], ${keys} }`,
  })
const filesIn = (project) =>
  readdirSync(project.path('dist'), { recursive: true })
    .filter((name) => /\.\w*(?:js|css)$/.test(name))
    .sort()

async function assertWorks(project, path) {
  const script = `import * as kit from './dist/${path}'; import { createRequire } from 'node:module'
    { ${path.endsWith('.cjs') ? `console.assert(kit.button.name); const all = createRequire(import.meta.url)('./dist/${path}');` : 'const all = kit;'} ((kit) => { ${USE} })(all) }`
  project.write({ 'use.js': script })
  assert.deepEqual(await project.node(['use.js']), { code: 0, stdout: 'BUTTON TABLE 1\n', stderr: '' })
}

test('a minified library can be shaken by its users', async () => {
  const project = await withConfig('')
  await assertWorks(project, 'index.js')
  assert.equal(project.read('dist/index.js').split('\n').length, 3)
  project.write({
    'app.js': `import { button, define } from './dist/index.js'; define('UNUSED'); console.log(button)`,
    'volt.config.js': `export default { entry: 'app.js', outdir: 'app', hash: false, external: ['peer'] }`,
  })
  await project.volt(['build'])
  assert.deepEqual(project.read('app/app.js').match(/BUTTON|TABLE|UNUSED/g), ['BUTTON'])
})

for (const [format, extension] of [
  ['esm', 'js'],
  ['cjs', 'cjs'],
]) {
  test(`preserveModules writes one ${format} file for each module`, async () => {
    const project = await withConfig(`format: '${format}', preserveModules: true`)
    const scripts = ['count', 'index', 'parts/button', 'parts/table'].map((name) => `${name}.${extension}`)
    assert.deepEqual(filesIn(project), [...scripts, 'index.css'].sort())
    await assertWorks(project, `index.${extension}`)
    assert.equal(
      (
        await project.node([
          '-e',
          `import('./dist/parts/table.${extension}').then(({ table }) => console.log(table))`,
        ])
      ).stdout,
      'TABLE\n',
    )
  })
}

test('a umd file works as a global, under AMD and as CommonJS', async () => {
  const project = await withConfig(`format: 'umd', globalName: 'Acme.kit', external: { peer: 'Peer' }`)
  const peer = { make: (name) => ({ name, describe: () => name }) }
  const asGlobal = { Peer: peer }
  const asAmd = {
    define: Object.assign(
      (names, factory) => (asAmd.kit = factory(...names.map((name) => ({ peer })[name]))),
      { amd: {} },
    ),
  }
  const asCommonJs = { exports: {}, module: {}, require: (name) => ({ peer })[name] }
  for (const scope of [asGlobal, asAmd, asCommonJs]) runInNewContext(project.read('dist/index.js'), scope)
  assert.deepEqual(
    [asGlobal.Acme.kit, asAmd.kit, asCommonJs.module.exports].map(({ table }) => table),
    ['TABLE', 'TABLE', 'TABLE'],
  )
})

const withViteConfig = (options, files) =>
  build({ ...files, 'vite.config.js': `export default { build: ${options} }` })

test("Vite's library mode writes each format under Vite's names", async () => {
  const project = await withViteConfig(
    `{ lib: { entry: 'src/index.js', name: 'Kit' }, rollupOptions: { external: ['peer'], output: { globals: { peer: 'Peer' } } } }`,
  )
  assert.deepEqual(filesIn(project), ['kit.css', 'kit.js', 'kit.umd.cjs'])
  await assertWorks(project, 'kit.js')
  assert.equal((await project.node(['-p', `require('./dist/kit.umd.cjs').table`])).stdout, 'TABLE\n')

  const several = await withViteConfig(
    `{ lib: { entry: ['src/index.js', 'src/only.js'], cssFileName: 'look' } }`,
    {
      'src/only.js': `import { add } from './count.js'; import './only.css'; export default () => process.env.NODE_ENV + add()`,
      'src/only.css': 'a { top: 0 }',
    },
  )
  assert.deepEqual(
    filesIn(several).filter((name) => !/-\w{8}\./.test(name)),
    ['index.cjs', 'index.js', 'look.css', 'only.cjs', 'only.js'],
  )
  const script = `require('./dist/only.cjs')() + require('./dist/index.cjs').count`
  assert.equal((await several.node(['-p', script], { env: { NODE_ENV: 'late' } })).stdout, 'late11\n')
})

test("each of a list of Vite's outputs is written", async () => {
  const outputs = `[{ format: 'cjs', entryFileNames: 'w.cjs' }, { format: 'es', entryFileNames: 'w.mjs' }]`
  const project = await withViteConfig(
    `{ rollupOptions: { input: 'src/index.js', external: ['peer'], output: ${outputs} } }`,
  )
  for (const path of ['w.cjs', 'w.mjs']) await assertWorks(project, path)
})

for (const [type, formats, names] of [
  ['module', ['esm', 'cjs', 'umd'], ['index.js', 'index.cjs', 'index.umd.cjs']],
  [undefined, ['cjs', 'esm', 'umd'], ['index.js', 'index.mjs', 'index.umd.js']],
]) {
  test(`${formats} share a folder under names that Node reads rightly, where "type" is ${type}`, async () => {
    const configs = formats.map((format) => ({
      entry: 'src/index.js',
      hash: false,
      css: { split: false },
      format,
      globalName: format === 'umd' ? 'Kit' : undefined,
      external: format === 'umd' ? { peer: 'Peer' } : ['peer'],
    }))
    const project = await build({
      'package.json': JSON.stringify({ type }),
      'src/index.js': `${LIBRARY['src/index.js']}; export const later = () => import('./later.js')`,
      'src/later.js': `import './later.css'`,
      'src/later.css': 'a { left: 0 }',
      'volt.config.mjs': `export default ${JSON.stringify(configs)}`,
    })
    for (const [at, name] of names.entries()) {
      const load = formats[at] === 'esm' ? 'import' : 'require'
      const script = `Promise.resolve(${load}('./dist/${name}')).then((kit) => console.log(kit.table))`
      assert.deepEqual(await project.node(['-e', script]), { code: 0, stdout: 'TABLE\n', stderr: '' })
    }
    assert.deepEqual(project.read('dist/index.css').match(/top|left/g), ['top', 'left'])

    project.write({ 'volt.config.mjs': project.read('volt.config.mjs').replaceAll('"split":false', '') })
    assert.match((await project.volt(['build'])).stderr, /output-clash[^]*css: \{ split: false \}/)
  })
}

test("directives stay at the top of a library's entry, and of each module's own file", async () => {
  const files = {
    'src/index.js': `'use strict'; 'use client'\nexport { act } from './act.ts'`,
    'src/act.ts': `// For the server.\n"use server"\nexport const act: number = 1`,
  }
  for (const keys of ['', `format: 'cjs'`, 'preserveModules: true']) {
    const config = `export default { entry: 'src/index.js', hash: false, ${keys} }`
    const project = await build({ ...files, 'volt.config.js': config })
    const found = filesIn(project).map((name) => project.read(`dist/${name}`).split('\n')[0])
    assert.deepEqual(found, [...(keys.includes('preserve') ? ['"use server";'] : []), '"use client";'])
  }
})

test("with Vite's preserveModules and cssCodeSplit, each module tells plugins of its own stylesheet", async () => {
  const project = await build({
    'src/parts/table.js': `import './table.css'; export const table = 1`,
    'src/parts/table.css': 'table { top: 0 }',
    'vite.config.js': `export default {
      plugins: [{ name: 'styles', renderChunk: (code, chunk) => code + ';console.log("[' + [...chunk.viteMetadata.importedCss] + ']")' }],
      build: {
        cssCodeSplit: true, minify: false, lib: { entry: 'src/index.js', formats: ['es'] },
        rollupOptions: { external: ['peer'], output: { preserveModules: true } },
      },
    }`,
  })
  assert.equal(
    (await project.node(['dist/index.js'])).stdout,
    '[parts/button.css]\n[parts/table.css]\n[]\n[]\n',
  )
  assert.match(project.read('dist/parts/table.css'), /^table/)
})

test("a script's global takes new properties, and a function may name its externals", async () => {
  const project = await withViteConfig(
    `{ lib: { entry: 'src/index.js', name: 'Kit', formats: ['iife'] }, rollupOptions: { external: [/^pe/], output: { globals: (id) => id + 'Global' } } }`,
  )
  const scope = { peerGlobal: { make: (name) => ({ describe: () => name }) } }
  const script = `${project.read('dist/kit.iife.js')}\nKit.added = '!'; Kit.table + Kit.added`
  assert.equal(runInNewContext(script, scope), 'TABLE!')
})

test('in a library, a CommonJS file that asks whether it is the program is told no', async () => {
  const project = await withViteConfig(`{ lib: { entry: 'src/index.js', formats: ['es'] } }`, {
    'src/index.js': `import answers from './tool.cjs'; console.log(answers.join())`,
    'src/tool.cjs': 'module.exports = [require.main === module, require.main !== module]',
  })
  assert.deepEqual(await project.node(['dist/kit.js']), { code: 0, stdout: 'false,true\n', stderr: '' })
})
