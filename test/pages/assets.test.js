import assert from 'node:assert/strict'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { build } from '../support/api.js'
import { buildFiles, problemsOf } from '../support/builds.js'
import { createProject } from '../support/project.js'
import { svg } from '../support/samples.js'

/** Builds main.js in a folder with an awkward name, and imports the output. */
async function runBuilt(files, config) {
  const folder = 'é [1] (a) #2 100%'
  const inFolder = Object.entries({ 'package.json': '{ "type": "module" }', ...files })
  const project = createProject(
    Object.fromEntries(inFolder.map(([path, text]) => [`${folder}/${path}`, text])),
  )
  const { manifest } = await build({ cwd: project.path(folder), entry: 'main.js', ...config })
  return {
    manifest,
    ...(await import(pathToFileURL(project.path(`${folder}/dist/${manifest['main.js'].file}`)))),
  }
}

test('a large asset is hashed, listed in the manifest, and found from base', async () => {
  const files = {
    'main.js': `export { default as url } from './img/a.svg'`,
    'img/a.svg': svg(1, { large: true }),
  }
  const { url, manifest } = await runBuilt(files, { base: 'https://cdn.example/app/' })
  const { file } = manifest['img/a.svg']
  assert.match(file, /^a-[\da-f]{8}\.svg$/)
  assert.deepEqual(manifest['main.js'].assets, [file])
  assert.equal(url, `https://cdn.example/app/${file}`)
})

test('inlineLimit is the first size that is not inlined, and inlining keeps the bytes of the text', async () => {
  const bytes = Buffer.from(svg(1).replaceAll('"', "'").replace('dot', 'é%20&amp;'), 'latin1')
  const files = { 'main.js': `export { default as url } from './a.svg'`, 'a.svg': bytes }
  assert.match((await runBuilt(files, { inlineLimit: bytes.length })).url, /^file:/)
  const { url } = await runBuilt(files, { inlineLimit: bytes.length + 1 })
  assert.deepEqual(Buffer.from(await (await fetch(url)).arrayBuffer()), bytes)
})

test('a loader overrides what an extension means', async () => {
  const files = { 'main.js': `export { default as text } from './a.svg'`, 'a.svg': svg(1) }
  assert.equal((await runBuilt(files, { loaders: { '.svg': 'text' } })).text, svg(1))
})

test("a Vite config's assetsInclude adds types of assets", async () => {
  const project = createProject({
    'vite.config.js': `export default { assetsInclude: ['**/*.hdr'], build: { rollupOptions: { input: 'main.js' } } }`,
    'main.js': `import url from './sky.hdr'; console.log(url)`,
    'sky.hdr': Buffer.alloc(5000, 255),
  })
  const { files } = await build({ cwd: project.dir, configFile: true })
  assert.match(files.find(({ kind }) => kind === 'asset').file, /^assets\/sky-.+\.hdr$/)
})

test('globs work in any folder, with names that look like patterns', async () => {
  const { keys, load } = await runBuilt({
    'main.js': `export const keys = Object.keys(import.meta.glob(['/pages/**/*.js', '!/pages/drafts'], { eager: true }))
      export const load = (name) => import(\`./pages/(shop)/[\${name}].js\`)`,
    'pages/(shop)/[id].js': 'export default "id"',
    'pages/a #1.js': '',
    'pages/drafts/b.js': '',
    'pages/node_modules/c.js': '',
  })
  assert.deepEqual(keys, ['/pages/(shop)/[id].js', '/pages/a #1.js'])
  assert.equal((await load('id')).default, 'id')
})

test("globs follow tsconfig's paths, and a variable import reaches into a package", async () => {
  const { keys, load } = await runBuilt({
    'main.js': `export const keys = Object.keys(import.meta.glob('~/*.js'))
      export const load = (name) => import(\`words/locale/\${name}.js\`)`,
    'tsconfig.json': '{ "compilerOptions": { "allowJs": true, "paths": { "~/*": ["./lib/*"] } } }',
    'lib/a.js': '',
    'node_modules/words/package.json': '{}',
    'node_modules/words/locale/fi.js': 'module.exports = "hei"',
  })
  assert.deepEqual(keys, ['/lib/a.js'])
  assert.equal((await load('fi')).default, 'hei')
})

test('a glob on its own brings assets into the manifest, as Laravel apps expect', async () => {
  for (const main of [
    `import.meta.glob(['./images/**'])`,
    `void import.meta.glob('./images/*')`,
    `import.meta.glob('./images/*', { eager: true, query: '?url', import: 'default' })`,
  ]) {
    const files = { 'main.js': main, 'images/a.svg': svg(1, { large: true }) }
    assert.match((await runBuilt(files)).manifest['images/a.svg'].file, /\.svg$/, main)
  }
})

test('URLs that name no source file stay as they are, without a warning', async () => {
  const urls = [
    `'.'`,
    `'../'`,
    `'/api'`,
    `'https://example.com/a.png'`,
    `name`,
    `/* @vite-ignore */ './a.png'`,
  ]
  const main = `export default (name) => [${urls.map((url) => `new URL(${url}, import.meta.url).href`)},
    () => import(/* @vite-ignore */ \`./\${name}.js\`), () => import(\`https://example.com/\${name}.js\`)]`
  assert.deepEqual(await problemsOf({ 'main.js': main }), [])
  const hrefs = (await runBuilt({ 'main.js': main })).default('x').slice(0, 6)
  assert.deepEqual(
    hrefs.map((href) => href.replace(/^file:.*100%25/, '')),
    ['/dist/', '/', 'file:///api', 'https://example.com/a.png', '/dist/x', '/dist/a.png'],
  )
})

test('keys of JSON that nobody imports are left out', async () => {
  const json = JSON.stringify({ version: '1.0', secret: 'hidden', long: Array(5000).fill("it's") })
  const { code } = await buildFiles({ 'main.js': `export { version } from './a.json'`, 'a.json': json })
  assert.doesNotMatch(code, /hidden|it/)
  const { all } = await runBuilt({ 'main.js': `export * as all from './a.json'`, 'a.json': json })
  assert.deepEqual({ ...all }, { ...JSON.parse(json), default: JSON.parse(json) })
})

test('JSON of any kind has its value as the default export', async () => {
  const texts = [
    'null',
    ' "a b" ',
    '[{ "a": 1 }]',
    '{}',
    '{ "a": 1, "a": 2, "": 3, "1": 4, "\\u005f_proto__": {} }',
  ]
  const files = Object.fromEntries(texts.map((text, index) => [`${index}.json`, text]))
  const main = `export default Object.values(import.meta.glob('./?.json', { eager: true, import: 'default' }))`
  assert.deepEqual(
    (await runBuilt({ ...files, 'main.js': main })).default,
    texts.map((text) => JSON.parse(text)),
  )
})

const MISTAKES = [
  [`import './a.png'`, 'error main.js:2:8 Cannot find "./a.png"'],
  [`import './a.json'`, 'error a.json:3:1 a.json is not valid JSON: property name expected'],
  [`new URL('./a.png', import.meta.url)`, 'warning main.js:2:9 Cannot find "./a.png"'],
  [`new Worker(new URL('./a.js', import.meta.url))`, 'error main.js:2:20 Cannot find "./a.js"'],
  ['import(`./pages/${name}.js`)', 'warning main.js:2:8 No file matches `./pages/${name}.js`'],
  ['import.meta.glob(`./${name}`)', 'error main.js:2:18 The arguments of import.meta.glob must be literals'],
  [`import.meta.glob('*.js')`, 'error main.js:2:1 Cannot tell where this pattern starts'],
  [`import.meta.glob('./*', { egaer: true })`, 'error main.js:2:25 import.meta.glob has no option "egaer"'],
  [
    `import.meta.glob('./*', { eager: 1 })`,
    'error main.js:2:25 The option "eager" of import.meta.glob must be a boolean',
  ],
]

for (const [line, expected] of MISTAKES) {
  test(`${line} is reported at its place`, async () => {
    assert.deepEqual(await problemsOf({ 'main.js': `// first\n${line}`, 'a.json': '{\n  "a": 1,\n}' }), [
      expected,
    ])
  })
}
