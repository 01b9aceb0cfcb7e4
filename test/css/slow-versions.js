// The older compilers that lockfiles hold.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createProjectWith } from './packages.js'

const RULE = 'a { top: $gap; background: url(dot.png) }'
const EXPECTED = /a\{top:3px;background:url\(data:image\/png;base64,eA==\)\}/

function createApp(packages, entry, css, files) {
  return createProjectWith(packages, {
    'vite.config.js': `export default {
      resolve: { alias: { '@': import.meta.dirname + '/parts' } },
      build: { rollupOptions: { input: '${entry}', output: { assetFileNames: 'out.css' } } },
      css: ${css},
    }`,
    'parts/dot.png': 'x',
    ...files,
  })
}

async function assertBuildsAndFails(project, broken, place) {
  const built = await project.volt(['build'])
  assert.equal(built.code, 0, built.stderr)
  assert.match(project.read('dist/out.css'), EXPECTED)
  project.write(broken)
  const failed = await project.volt(['build'])
  assert.equal(failed.code, 1)
  assert.ok(failed.stderr.includes(place), failed.stderr)
}

for (const [name, installed] of [
  ['sass', 'sass-old'],
  ['sass', 'sass-mid'],
  ['sass', 'sass-1'],
  ['sass-embedded', 'sass-embedded'],
]) {
  test(`${installed} finds aliases, packages and URLs, and places its errors`, async () => {
    const css = '{ preprocessorOptions: { scss: { additionalData: "$one: 1px;" } } }'
    const project = createApp({ [name]: installed }, 'main.scss', css, {
      'main.scss': '@import "~kit/sizes"; @import "@/a";',
      'parts/_a.scss': RULE,
      'node_modules/kit/_sizes.scss': '$gap: $one * 3;',
    })
    await assertBuildsAndFails(project, { 'parts/_a.scss': '\na { top: $gone }' }, 'parts/_a.scss:2:10')
  })
}

test('an importer that is written for the legacy API of Sass is run', async () => {
  const importer = `(url, previous, done) => void done(url === 'made' ? { contents: '$gap: 3px;' } : null)`
  const project = createApp(
    { sass: 'sass-1' },
    'main.scss',
    `{ preprocessorOptions: { scss: { importer: ${importer} } } }`,
    {
      'main.scss': '@import "made"; @import "parts/a";',
      'parts/_a.scss': RULE,
    },
  )
  await assertBuildsAndFails(project, { 'main.scss': '\n@import "gone";' }, 'main.scss:2')
})

test('Less 3 finds aliases and URLs, and places its errors', async () => {
  const project = createApp({ less: 'less-old' }, 'main.less', '{}', {
    'main.less': '@gap: 3px; @import "@/a";',
    'parts/a.less': RULE.replace('$', '@'),
  })
  await assertBuildsAndFails(project, { 'parts/a.less': '\na { top: @gone }' }, 'parts/a.less:2')
})

test('PostCSS 7 runs a plugin, and places its errors', async () => {
  const plugin = `(root) => root.walkDecls('top', (top) => { if (top.value !== '$gap') throw top.error('No'); top.value = '3px' })`
  const project = createApp({ postcss: 'postcss-old' }, 'main.css', `{ postcss: { plugins: [${plugin}] } }`, {
    'main.css': '@import "@/a.css";',
    'parts/a.css': RULE,
  })
  await assertBuildsAndFails(project, { 'parts/a.css': '\na { top: 0 }' }, 'parts/a.css:2')
})
