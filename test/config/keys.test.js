// The keys with which a Volt config says what a Vite config can, each judged by what it does.
import assert from 'node:assert/strict'
import { symlinkSync } from 'node:fs'
import { get } from 'node:https'
import { test } from 'node:test'
import { ask, codeOf, html, runDev, startBackend } from '../dev/support.js'
import { readOutput } from '../support/build.js'
import { createCertificate } from '../support/certificate.js'
import { createProject, execute, waitFor } from '../support/project.js'

const withConfig = (config, files) =>
  createProject({ 'volt.config.js': `export default ${config}`, ...files })

async function build(project) {
  const { code, stderr } = await project.volt(['build'])
  assert.equal(code, 0, stderr)
  return readOutput(project.path('dist'))
}

const printedBy = async (project, file) =>
  (await execute(process.execPath, [project.path(file)])).stdout.trim()

test('css: modules, preprocessor options, PostCSS plugins, one file and no minifying', async () => {
  const css = `{
    split: false,
    minify: false,
    modules: { generateScopedName: 'my-[local]', localsConvention: 'camelCaseOnly' },
    preprocessorOptions: { scss: { additionalData: '$gap: 7px;' } },
    postcss: { plugins: [{ postcssPlugin: 'p', Declaration: { 'z-index': (d) => { d.value = '42' } } }] },
  }`
  const project = withConfig(`{ entry: 'main.js', sourcemap: false, css: ${css} }`, {
    'package.json': '{ "type": "module" }',
    'main.js': `import names from './a.module.scss'; console.log(names.bigBox); globalThis.later = () => import('./b.css')`,
    'a.module.scss': '.big-box { margin: $gap; z-index: 1 }',
    'b.css': '.lazy { top: 0 }',
  })
  const output = await build(project)
  const sheets = Object.keys(output).filter((name) => name.endsWith('.css'))
  assert.equal(sheets.length, 1)
  assert.match(
    output[sheets[0]],
    /\.my-big-box \{\n\s+z-index: 42;\n\s+margin: 7px;|\.my-big-box \{\n\s+margin: 7px;\n\s+z-index: 42;/,
  )
  assert.match(output[sheets[0]], /\.lazy/)
  assert.equal(
    await printedBy(project, `dist/${JSON.parse(output['manifest.json'])['main.js'].file}`),
    'my-big-box',
  )
})

test('file names, chunks and externals by function, assetsInclude, envDir and emptyOutdir', async () => {
  const config = `{
    entry: 'main.js', sourcemap: false, manifest: false, emptyOutdir: true, envDir: 'settings', assetsInclude: '**/*.model',
    fileNames: { entry: 'js/[name].js', chunk: ({ name }) => 'parts/' + name + '.js', asset: 'files/[name][extname]' },
    chunks: (id) => id.endsWith('/tools.js') ? 'tools' : undefined,
    external: (specifier) => specifier.startsWith('node:'),
    inlineLimit: (file) => file.endsWith('small.model'),
  }`
  const project = withConfig(config, {
    'package.json': '{ "type": "module" }',
    'settings/.env': 'VOLT_WHERE=settings',
    'dist/stranger.txt': '',
    'main.js': `import { sep } from 'node:path'; import { twice } from './tools.js'
      import small from './small.model'; import large from './large.model'
      console.log(twice(sep), import.meta.env.VOLT_WHERE, small.slice(0, 5), large.split('/dist/')[1])`,
    'tools.js': 'export const twice = (text) => text + text',
    'small.model': 'a',
    'large.model': 'b',
  })
  assert.deepEqual(Object.keys(await build(project)), ['files/large.model', 'js/main.js', 'parts/tools.js'])
  assert.equal(await printedBy(project, 'dist/js/main.js'), '// settings data: files/large.model')
})

test('preserveSymlinks resolves from where a link lies', async () => {
  const files = {
    'main.js': `import word from './app/linked.js'; console.log(word)`,
    'app/word.js': `export default 'beside the link'`,
    'real/linked.js': `export { default } from './word.js'`,
    'real/word.js': `export default 'beside the file'`,
  }
  for (const [preserves, word] of [
    [true, 'beside the link'],
    [false, 'beside the file'],
  ]) {
    const project = withConfig(`{ entry: 'main.js', hash: false, preserveSymlinks: ${preserves} }`, files)
    symlinkSync(project.path('real/linked.js'), project.path('app/linked.js'))
    await build(project)
    assert.equal(await printedBy(project, 'dist/main.js'), word)
  }
})

test('vue and svelte take the options of their Vite plugins', async () => {
  const config = `{
    entry: 'main.js', hash: false, minify: false, external: ['vue', 'svelte'],
    vue: { features: { optionsAPI: false }, customElement: true },
    svelte: { preprocess: { markup: ({ content }) => ({ code: content.replace('before', 'after') }) } },
  }`
  const output = await build(
    withConfig(config, {
      'main.js': `export { default as A } from './A.vue'; export { default as B } from './B.svelte'; export const flag = __VUE_OPTIONS_API__`,
      'A.vue': '<template>a</template><style>p { top: 1px }</style>',
      'B.svelte': '<p>before</p>',
    }),
  )
  assert.match(output['main.js'], /flag = \(?false/)
  assert.match(output['main.js'], /top: ?1px/)
  assert.match(output['main.js'], /<p>after<\/p>/)
})

test('server.https and server.headers hold in dev and in a preview', async (t) => {
  const project = withConfig(
    `{ server: { https: { key: 'key.pem', cert: 'ca.pem' }, headers: { 'x-team': ['a', 'b'] } } }`,
    {
      'index.html': html(),
      'main.js': '',
    },
  )
  const { cert: ca } = await createCertificate(project)
  await build(project)
  for (const command of ['dev', 'preview']) {
    const { url } = await runDev(t, project, 0, command)
    const response = await new Promise((resolve, reject) =>
      get(url, { ca, agent: false }, resolve).on('error', reject),
    )
    assert.deepEqual([response.resume().statusCode, response.headers['x-team']], [200, 'a, b'])
  }
})

test('server.appType, cors, deny, ignore, strictPort and the options of httpxy', async (t) => {
  const backend = await startBackend(t, ({ headers }, response) =>
    response.setHeader('set-cookie', 'a=1; Domain=backend.test').end(String(headers['x-forwarded-host'])),
  )
  const taken = new URL(backend.url).port
  const server = `{
    appType: 'mpa', cors: false, strictPort: false, allow: ['files'], deny: ['files/*.key'], ignore: ['generated'],
    proxy: { '/api': { target: '${backend.url}', xfwd: false, cookieDomainRewrite: 'localhost' } },
  }`
  const project = withConfig(`{ server: ${server} }`, {
    'index.html': html(),
    'main.js': `import './generated/a.js'; import './b.js'`,
    'generated/a.js': 'console.log("first a")',
    'b.js': 'console.log("first b")',
    'files/open.txt': 'open',
    'files/secret.key': 'secret',
  })
  const { url } = await runDev(t, project, taken)
  assert.notEqual(new URL(url).port, taken)
  const statusOf = async (path) => (await ask(url, path)).status
  assert.deepEqual(
    await Promise.all(['/route', '/files/open.txt', '/files/secret.key'].map(statusOf)),
    [404, 200, 403],
  )
  const { headers } = await ask(url, '/', { headers: { origin: 'http://localhost:1' } })
  assert.equal(headers['access-control-allow-origin'], undefined)
  const proxied = await ask(url, '/api')
  assert.deepEqual([proxied.text, proxied.headers['set-cookie']], ['undefined', ['a=1; Domain=localhost']])

  assert.match(await codeOf(url, '/main.js'), /first a/)
  project.write({ 'generated/a.js': 'console.log("second a")', 'b.js': 'console.log("second b")' })
  await waitFor(async () => (await codeOf(url, '/main.js')).includes('second b'), 'the edit of b.js')
  assert.match(await codeOf(url, '/main.js'), /first a/)
})

test("a Vite plugin adds to these keys, and leaves the user's own", async () => {
  const config = `{
    entry: 'main.scss', fileNames: { asset: 'own.[ext]' },
    css: { minify: false, preprocessorOptions: { scss: { additionalData: '$gap: 7px;' } } },
    plugins: [{ name: 'adds', config: () => ({ css: { preprocessorOptions: { scss: { loadPaths: ['shared'] } } } }) }],
  }`
  const output = await build(
    withConfig(config, {
      'main.scss': '@use "tones"; a { top: $gap; color: tones.$ink }',
      'shared/_tones.scss': '$ink: red;',
    }),
  )
  assert.match(output['own.css'], /top: 7px/)
  assert.match(output['own.css'], /color: red/)
})

test('the resolved config is frozen, and the config that the user wrote is not', async () => {
  const project = createProject({
    'main.js': '',
    'volt.config.js': `const extensions = ['.js']
      export default { entry: 'main.js', extensions, plugins: [{
        name: 'meddler',
        buildStart() { extensions.push('.mine'); this.config.define.A = '1' },
      }] }`,
  })
  const { code, stderr } = await project.volt(['build'])
  assert.equal(code, 1)
  assert.match(stderr, /\[meddler\][^]*this\.config`: that is frozen/)
  assert.doesNotMatch(stderr, /property 1,/)
})

test('a wrong value among these keys is an error at its line', async () => {
  for (const [config, message] of [
    [`{ server: { headers: { a: 'b\\nc: d' } } }`, /"server\.headers\.a" must be one line/],
    [`{ css: { preprocessorOptions: { scs: {} } } }`, /Did you mean "scss"/],
    [`{ fileNames: { entry: '../a.js' } }`, /"fileNames\.entry" must be a path inside outdir/],
    [`{ fileNames: { entry: '[dir]/[name].js' } }`, /no placeholders but \[name\]/],
  ]) {
    const { code, stderr } = await withConfig(config, { 'index.html': '' }).volt(['build'])
    assert.equal(code, 1)
    assert.match(stderr, message)
    assert.match(stderr, /volt\.config\.js:1:/)
  }
})

test('chunks: a package that only passes names on stands for the packages behind it', async () => {
  const output = await build(
    withConfig(`{ entry: 'main.js', hash: false, chunks: { vendor: ['front'] } }`, {
      'main.js': `import { shout } from 'front'; console.log(shout(typeof window), shout('b'))`,
      'node_modules/front/package.json': '{ "sideEffects": false }',
      'node_modules/front/index.js': `export * from 'core'`,
      'node_modules/core/index.js': `export const shout = (text) => text + 'FROM CORE'`,
    }),
  )
  const holders = Object.keys(output).filter((name) => name.endsWith('.js') && /FROM CORE/.test(output[name]))
  assert.match(holders.join(), /^vendor-\w+\.js$/)
})

test('plugins: one that is written for esbuild is warned of', async () => {
  const config = `{ entry: 'main.js', plugins: [{ name: 'text', setup() {} }] }`
  const { code, stderr } = await withConfig(config, { 'main.js': 'console.log(1)' }).volt(['build'])
  assert.equal(code, 0)
  assert.match(stderr, /does not run the plugin "text", which is for esbuild/)
})

test('chunks: a package that is not there is warned of', async () => {
  const config = `{ entry: 'main.js', chunks: { vendor: ['raect'] } }`
  const { code, stderr } = await withConfig(config, { 'main.js': 'console.log(1)' }).volt(['build'])
  assert.equal(code, 0)
  assert.match(stderr, /warning.*Cannot find "raect", which "chunks\.vendor" lists/)
})
