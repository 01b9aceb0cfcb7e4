import assert from 'node:assert/strict'
import { test } from 'node:test'
import { buildProject, readOutput } from '../support/build.js'
import { inTest, withVariables } from '../support/in-volt.js'
import { createProject } from '../support/project.js'
import { edited, SITE, SITE_CONFIG } from './site.js'

async function buildSite(changes = {}, config = {}) {
  const { outdir, manifest } = await buildProject(createProject({ ...SITE, ...changes }), {
    ...SITE_CONFIG,
    ...config,
  })
  return { manifest, output: readOutput(outdir) }
}

const append = (text) =>
  withVariables({ text }, { name: 'append', renderChunk: (code) => `${code}\nconsole.log(${text})` })

test('a change renames the file and all that refer to it, and no others', async () => {
  const before = await buildSite()
  async function renamedBy(changes) {
    const { manifest } = await buildSite(changes)
    const sources = Object.keys(before.manifest).filter((key) => key in SITE)
    return sources.filter((key) => manifest[key].file !== before.manifest[key].file).sort()
  }
  assert.deepEqual(await renamedBy(edited('js/report.ts', 'first', 'second')), ['js/app.ts', 'js/report.ts'])
  assert.deepEqual(await renamedBy(edited('js/admin.css', 'red', 'green')), ['js/app.ts'])
  assert.deepEqual(await renamedBy(edited('js/shared.ts', 'shared $', 'common $')), [
    'js/app.ts',
    'js/other.ts',
  ])
  assert.deepEqual(await renamedBy(edited('js/photo.png', 'photo', 'face')), ['js/app.ts', 'js/photo.png'])
  assert.deepEqual(await renamedBy(edited('js/other.ts', "'other'", "'another'")), ['js/other.ts'])
})

test('one name never has two contents', async () => {
  const variants = [
    [{}],
    [edited('js/report.ts', 'first', 'second')],
    [edited('js/texture.png', 'texture', 'pattern')],
    [edited('js/shared.css', 'blue', 'green')],
    // These change only the maps.
    [edited('js/shared.ts', 'export', '// A comment\nexport')],
    [edited('js/admin.css', '.admin', '/* A comment */\n.admin')],
    [{}, { minify: false }],
    [{}, { sourcemap: false }],
    [{}, { sourcemap: 'hidden' }],
    [{}, { sourcemap: 'inline' }],
    [edited('js/shared.ts', 'export', '// A comment\nexport'), { sourcemap: 'inline' }],
    [{}, { banner: '/* one */' }],
    [{}, { footer: '/* one */' }],
    [{}, { base: '/static/' }],
    [{}, { base: 'https://cdn.example.com/' }],
    [{}, { plugins: [append(1)] }],
    [{}, { plugins: [append(2)] }],
  ]
  const seen = new Map()
  for (const variant of variants) {
    const { output } = await buildSite(...variant)
    for (const [file, text] of Object.entries(output).filter(([name]) => /-\w{8}\./.test(name))) {
      assert.equal(text, seen.get(file) ?? text, `${file} changed with ${JSON.stringify(variant)}`)
      seen.set(file, text)
    }
  }
  assert.ok(seen.size > variants.length)
})

test('text that looks like a hash placeholder stays as it is', async () => {
  let seenName
  const spy = {
    name: 'spy',
    renderChunk: inTest((_code, chunk) => void (chunk.name === 'other' && (seenName = chunk.fileName))),
  }
  await buildSite({}, { plugins: [spy] })
  const { manifest, output } = await buildSite({
    'js/report.ts': `export const title = ${JSON.stringify(seenName)}`,
  })
  assert.ok(output[manifest['js/report.ts'].file].includes(seenName))
})

test('the output does not depend on the order in which modules arrive', async () => {
  const slow = (pattern) =>
    withVariables(
      { pattern },
      {
        name: 'slow',
        transform: (_code, id) =>
          pattern.test(id) ? require('node:timers/promises').setTimeout(30) : undefined,
      },
    )
  const { output } = await buildSite()
  for (const pattern of [/app\./, /other\.ts|admin\./, /shared\.|\.png/]) {
    assert.deepEqual((await buildSite({}, { plugins: [slow(pattern)] })).output, output)
  }
})

/** The site, with many modules whose names clash, to share among threads. */
function largeSite(folder) {
  const files = {
    ...SITE,
    'volt.config.js': `export default ${JSON.stringify({ ...SITE_CONFIG, minify: false })}`,
    'node_modules/legacy/index.js': 'exports.legacy = 1',
    'js/card.module.css': '.card { color: red }',
  }
  const parts = Array.from({ length: 300 }, (_, index) => `part${index}`)
  for (const part of parts) {
    files[`js/${part}.ts`] =
      `import { legacy } from 'legacy'\nconst value: number = legacy\nconsole.log('${part}', value)`
  }
  files['js/other.ts'] += `\nimport card from './card.module.css'\nconsole.log(card)\n`
  files['js/other.ts'] += parts.map((part) => `import './${part}'`).join('\n')
  return createProject(
    Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text])),
  )
}

test('the output does not depend on the path of the checkout, the number of threads or the cache', async () => {
  async function build(project, folder, threads, ...flags) {
    const options = { cwd: project.path(folder), env: { VOLT_THREADS: threads } }
    const { code, stderr } = await project.volt(['build', ...flags], options)
    assert.equal(code, 0, stderr)
    const output = readOutput(project.path(`${folder}/dist`))
    project.remove(`${folder}/dist`)
    return output
  }
  const far = 'a much/deeper föld#er 100%'
  const [first, second] = [largeSite('app'), largeSite(far)]
  const expected = await build(first, 'app', '0', '--no-cache')
  assert.ok(!JSON.stringify(expected).includes(first.dir))
  assert.deepEqual(await build(first, 'app', '1', '--no-cache'), expected)
  assert.deepEqual(await build(second, far, '3'), expected)
  assert.deepEqual(await build(second, far, '2'), expected)
})
