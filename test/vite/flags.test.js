// Command lines written for Vite, with only the command's name changed.
import assert from 'node:assert/strict'
import { existsSync, readdirSync } from 'node:fs'
import { createServer } from 'node:net'
import { once } from 'node:events'
import { test } from 'node:test'
import { createProject } from '../support/project.js'
import { startVolt } from '../support/running.js'

const APP = {
  'index.html': '<script type="module" src="/main.js"></script>',
  'main.js': `import dot from './dot.png'; const longName = [dot, import.meta.env.MODE]; console.log(longName, longName)`,
  'dot.png': 'png',
}
const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([file, text]) => [`${folder}/${file}`, text]))
const run = (project, line) => project.volt(line.split(' '))
const urlOf = async (volt) => (await volt.printed(/Local: +(\S+)/))[1]

test('the flags of a build win over either config, in each of their spellings', async () => {
  for (const config of ['vite.config.js', 'volt.config.js']) {
    const project = createProject({
      ...inFolder('web', { ...APP, [config]: 'export default {}' }),
      'out/stale.txt': '',
    })
    const flags =
      '--outDir ../out --empty-out-dir --assetsDir=s --assetsInlineLimit 0 --sourcemap inline --minify false'
    const others =
      '--manifest m.json --target baseline-widely-available --base=/b/ -l warn --no-clearScreen --configLoader native -- --own'
    assert.deepEqual(await run(project, `-m=stage build web ${flags} ${others}`), {
      code: 0,
      stdout: '',
      stderr: '',
    })
    assert.deepEqual(readdirSync(project.path('out')), ['index.html', 'm.json', 's'])
    const script = project.read(`out/${project.json('out/m.json')['index.html'].file}`)
    for (const part of [/longName/, /"stage"/, /\/b\/s\/dot-\w+\.png/, /sourceMappingURL=data:/])
      assert.match(script, part)
  }
})

test('a switch may be turned off, and a flag that Volt cannot honour says so', async () => {
  const project = createProject({
    ...APP,
    'vite.config.js': 'export default { build: { manifest: true } }',
    'dist/kept': '',
  })
  const { code, stderr } = await run(project, 'build --emptyOutDir false --no-manifest -w false -d hmr')
  assert.equal(code, 0)
  assert.deepEqual(readdirSync(project.path('dist')), ['assets', 'index.html', 'kept'])
  assert.match(stderr, /no --debug/)
  assert.match((await run(project, 'build --app')).stderr, /does not support builds of several environments/)
  assert.equal((await run(project, 'build --sourcemap sometimes')).code, 2)
  assert.equal((await run(project, 'biuld')).code, 2)
  assert.equal((await run(project, 'optimize --force')).code, 0)
})

test('with no command or with `serve` it serves, on the next free port unless that is strict', async (t) => {
  const taken = createServer().listen(0, '127.0.0.1')
  t.after(() => taken.close())
  await once(taken, 'listening')
  const address = `--host 127.0.0.1 --port ${taken.address().port}`
  const project = createProject({ ...APP, 'vite.config.js': 'export default {}' })
  const url = await urlOf(
    startVolt(t, project, `${address} --base /sub/ --cors --force --open false`.split(' ')),
  )
  assert.match(url, /\/sub\/$/)
  const response = await fetch(url, { headers: { origin: 'https://other.test' } })
  assert.deepEqual([response.status, response.headers.has('access-control-allow-origin')], [200, true])

  await run(project, 'build --outDir site')
  assert.ok(!existsSync(project.path('dist')))
  const preview = await urlOf(startVolt(t, project, `preview . ${address} --outDir site`.split(' ')))
  assert.match(await (await fetch(preview)).text(), /\/assets\/index-/)
  for (const command of ['serve', 'preview --outDir site'])
    assert.match((await run(project, `${command} ${address} --strictPort`)).stderr, /already in use/)
})
