import assert from 'node:assert/strict'
import { test } from 'node:test'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { build } from '../support/api.js'
import { inTest, withVariables } from '../support/in-volt.js'
import { createProject } from '../support/project.js'

async function buildWith(files, plugins, options) {
  const project = createProject({ 'package.json': '{ "type": "module" }', ...files })
  const paths = {
    root: project.dir,
    entry: project.path('main.js'),
    outdir: project.path('dist'),
    cacheDir: project.path('.volt'),
  }
  await build({ ...paths, plugins, ...options })
  return { project, main: `dist/${project.json('dist/manifest.json')['main.js'].file}` }
}

test('the hooks of a build run in order, and see the graph', async () => {
  const hooks = [
    'buildStart',
    'resolve',
    'load',
    'transform',
    'buildEnd',
    'renderStart',
    'renderChunk',
    'generateBundle',
    'writeBundle',
    'closeBundle',
  ]
  const called = new Set()
  const note = inTest((hook) => void called.add(hook))
  let infos
  const keep = inTest((list) => void (infos = list))
  const plugins = [
    {
      name: 'spy',
      ...Object.fromEntries(
        hooks.map((hook) => [hook, withVariables({ hook, note }, () => void note(hook))]),
      ),
    },
    withVariables(
      { keep },
      {
        name: 'graph',
        buildEnd() {
          keep([...this.getModuleIds()].sort().map((id) => this.getModuleInfo(id)))
        },
      },
    ),
  ]
  const { project } = await buildWith(
    { 'main.js': "import './a.js'\nimport('./b.js')", 'a.js': '', 'b.js': '' },
    plugins,
  )
  assert.deepEqual([...called], hooks)
  const [a, b, main] = infos
  assert.deepEqual([a.importers, b.dynamicImporters], [[project.path('main.js')], [project.path('main.js')]])
  assert.deepEqual([main.isEntry, main.importedIds, main.dynamicallyImportedIds], [true, [a.id], [b.id]])
})

test('emitted assets and chunks get files, URLs and names', async () => {
  const plugin = {
    name: 'emit',
    buildStart() {
      this.emitFile({ type: 'chunk', id: './extra.js', fileName: 'extra.js' })
      refs.late = this.emitFile({ type: 'asset', name: 'late.txt' })
    },
    transform(code) {
      const ref = this.emitFile({ type: 'asset', name: 'note.txt', source: 'noted' })
      return code.replace('NOTE', `import.meta.ROLLUP_FILE_URL_${ref}`)
    },
    buildEnd() {
      this.setAssetSource(refs.late, 'at last')
    },
    generateBundle() {
      this.emitFile({ type: 'asset', fileName: 'index.txt', source: this.getFileName(refs.late) })
    },
  }
  const files = {
    'main.js': "console.log(String(NOTE).split('/').at(-1))",
    'extra.js': "console.log('extra')",
  }
  const { project, main } = await buildWith(files, [withVariables({ refs: {} }, plugin)])
  assert.equal(project.read(`dist/${(await project.node([main])).stdout.trim()}`), 'noted')
  assert.equal((await project.node(['dist/extra.js'])).stdout, 'extra\n')
  assert.equal(project.read(`dist/${project.read('dist/index.txt')}`), 'at last')
})

test('`renderChunk` and banners change the hash, and keep the map right', async () => {
  const files = { 'main.js': '\n\nconsole.log(Date.name)' }
  const saying = (word) => [
    { name: 'addons', banner: "console.log('banner');", footer: () => "console.log('footer');" },
    { name: 'render', renderChunk: withVariables({ word }, (code) => `console.log('${word}');\n${code}`) },
  ]
  const { project, main } = await buildWith(files, saying('one'))
  assert.equal((await project.node([main])).stdout, 'one\nbanner\nDate\nfooter\n')
  const before = project.read(main).split('Date')[0].split('\n')
  const found = originalPositionFor(new TraceMap(project.json(`${main}.map`)), {
    line: before.length,
    column: before.at(-1).length,
  })
  assert.deepEqual([found.line, found.column], [3, 12])
  assert.notEqual((await buildWith(files, saying('two'))).main, main)
})

test("a hook's word on side effects holds", async () => {
  const plugin = {
    name: 'pure',
    transform: (_, id) => (id.endsWith('quiet.js') ? { moduleSideEffects: false } : null),
  }
  const files = {
    'main.js': "import './quiet.js'\nimport './loud.js'",
    'quiet.js': "console.log('quiet')",
    'loud.js': "console.log('loud')",
  }
  const { project, main } = await buildWith(files, [plugin])
  assert.equal((await project.node([main])).stdout, 'loud\n')
})
