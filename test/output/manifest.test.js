import assert from 'node:assert/strict'
import { createHash } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { test } from 'node:test'
import { gzipSync } from 'node:zlib'
import { staticImportsOf } from '../semantics/chunk-graph.js'
import { buildProject, readOutput } from '../support/build.js'
import { createProject } from '../support/project.js'
import { SITE, SITE_CONFIG } from './site.js'

async function buildSite(config = {}, files = {}) {
  const project = createProject({ ...SITE, ...files })
  const result = await buildProject(project, { ...SITE_CONFIG, ...config })
  return { project, ...result, output: readOutput(result.outdir) }
}

test('entries, lazy chunks and assets have the records that backends read', async () => {
  const { project, manifest, output } = await buildSite()
  assert.deepEqual(project.json('dist/manifest.json'), manifest)

  const { file, imports, css, integrity: _, ...app } = manifest['js/app.ts']
  assert.match(file, /^app-[0-9a-f]{8}\.js$/)
  assert.deepEqual(
    { ...app, assets: app.assets.toSorted() },
    {
      name: 'app',
      src: 'js/app.ts',
      isEntry: true,
      dynamicImports: ['js/admin.ts'],
      assets: [manifest['js/photo.png'].file, manifest['js/texture.png'].file],
    },
  )
  assert.match(css.map((sheet) => output[sheet]).join(''), /\.shared.*body/s)
  assert.ok(imports.length > 0)
  for (const key of imports) {
    assert.equal(key, `_${manifest[key].file}`)
    assert.equal(manifest[key].css, undefined)
  }

  assert.match(manifest['js/admin.ts'].file, /^app-admin-[0-9a-f]{8}\.js$/)
  assert.equal(manifest['js/admin.ts'].isDynamicEntry, true)
  assert.equal(manifest['js/admin.ts'].isEntry, undefined)
  assert.match(output[manifest['js/admin.ts'].css[0]], /\.admin/)
  assert.match(manifest['js/photo.png'].file, /^photo-[0-9a-f]{8}\.png$/)
})

test('every record names a file with its integrity, and every reference leads somewhere', async () => {
  const { project, manifest, output } = await buildSite()
  const records = Object.values(manifest)
  for (const { file, integrity, imports = [], dynamicImports = [], css = [], assets = [] } of records) {
    const digest = createHash('sha384').update(readFileSync(project.path(`dist/${file}`)))
    assert.equal(integrity, `sha384-${digest.digest('base64')}`)
    for (const key of [...imports, ...dynamicImports]) assert.ok(key in manifest, key)
    for (const path of [...css, ...assets]) assert.ok(path in output, path)
  }
  const deployed = Object.keys(output).filter((file) => /\.(js|css|png)$/.test(file))
  assert.deepEqual([...new Set(records.map((record) => record.file))].sort(), deployed)
})

test("an entry's imports are complete, each after those that it imports", async () => {
  const { manifest, output } = await buildSite(
    { entry: ['a.js', 'b.js', 'c.js'] },
    {
      'a.js': `import './middle.js'`,
      'b.js': `import './middle.js'; console.log('b')`,
      'c.js': `import './bottom.js'; console.log('c')`,
      'middle.js': `import { bottom } from './bottom.js'; console.log(bottom)`,
      'bottom.js': `export const bottom = [console.log('bottom')]`,
    },
  )
  const loaded = new Set()
  function load(file) {
    for (const imported of staticImportsOf(file, output[file])) load(imported)
    loaded.add(file)
  }
  load(manifest['a.js'].file)
  assert.equal(loaded.size, 3)
  assert.deepEqual(
    manifest['a.js'].imports.map((key) => manifest[key].file),
    [...loaded].slice(0, -1),
  )
})

test('keys are relative to root, and an entry can be given a name', async () => {
  const config = {
    root: 'js',
    entry: { 'scripts/site': 'js/app.ts' },
    hash: false,
    manifest: 'meta/assets.json',
  }
  const { project } = await buildSite(config)
  const manifest = project.json('dist/meta/assets.json')
  assert.equal(manifest['app.ts'].file, 'scripts/site.js')
  assert.deepEqual(manifest['app.ts'].dynamicImports, ['admin.ts'])
  assert.ok(!existsSync(project.path('dist/manifest.json')))
})

test('the manifest can be turned off', async () => {
  const { output } = await buildSite({ manifest: false })
  assert.deepEqual(
    Object.keys(output).filter((file) => file.endsWith('.json')),
    [],
  )
})

for (const hash of [true, false]) {
  test(`files named alike stay apart, and no name starts with a dot or an underscore (hash: ${hash})`, async () => {
    const routes = [
      'one/index.js',
      'two/index.js',
      'three/Index.js',
      '_layout.js',
      '.hidden.js',
      '[id] #1%.js',
    ]
    const files = Object.fromEntries(
      routes.map((route) => [route, `export default ${JSON.stringify(route)}`]),
    )
    const loads = routes.map((route) => `(await import(${JSON.stringify(`./${route}`)})).default`)
    files['_main.js'] = `import icon from './_icon.png'\nconsole.log(${loads}, typeof icon)`
    const { project, manifest, output } = await buildSite(
      { entry: '_main.js', hash },
      { ...files, '_icon.png': 'icon' },
    )

    const names = Object.keys(output)
    assert.deepEqual(
      names.filter((file) => /(^|\/)[._]/.test(file)),
      [],
    )
    assert.equal(new Set(names.map((file) => file.toLowerCase())).size, names.length)
    const { stdout, stderr } = await project.node([`dist/${manifest['_main.js'].file}`])
    assert.equal(stdout, `${routes.join(' ')} string\n`, stderr)
  })
}

test('--json reports each file with its true sizes', async () => {
  const project = createProject({ 'main.js': `import { marked } from 'marked'\nconsole.log(marked)` })
  const { stdout } = await project.volt(['build', '--entry', 'main.js', '--json'])
  const [script] = JSON.parse(stdout).files
  const bytes = readFileSync(project.path(`dist/${script.file}`))
  assert.equal(script.bytes, bytes.length)
  assert.ok(Math.abs(script.gzip / gzipSync(bytes).length - 1) < 0.03, `${script.gzip} is not its gzip size`)
})
