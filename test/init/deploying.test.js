import assert from 'node:assert/strict'
import { existsSync } from 'node:fs'
import { test } from 'node:test'
import { createProject } from '../support/project.js'

test('without integrity in the manifest, old files are still removed', async () => {
  const configs = {
    'volt.config.js': `{ entry: 'main.js', integrity: false }`,
    'vite.config.js': `{ plugins: [{ name: 'laravel' }], build: { manifest: 'manifest.json', emptyOutDir: false, rollupOptions: { input: 'main.js' } } }`,
  }
  for (const [name, config] of Object.entries(configs)) {
    const project = createProject({ [name]: `export default ${config}`, 'main.js': 'console.log(1)' })
    await project.volt(['build', '--no-cache'])
    const { file, ...record } = project.json('dist/manifest.json')['main.js']
    assert.deepEqual(record, { name: 'main', src: 'main.js', isEntry: true })
    project.write({ 'main.js': 'console.log(2)' })
    await project.volt(['build', '--no-cache'])
    assert.equal(existsSync(project.path(`dist/${file}`)), false)
  }
})

test("Phoenix's tags name only files that the build writes, and a missing _build is named as the cause", async () => {
  const project = createProject(
    {
      'mix.exs': 'app: :shop, deps: [{:phoenix, "~> 1.8"}]',
      'deps/.keep': '',
      'assets/js/app.js': 'console.log(1)',
    },
    { isolated: true },
  )
  const { stdout } = await project.volt(['init'])
  await project.volt(['build'])
  const linked = [...stdout.matchAll(/~p"(.*?)"/g)].map(([, path]) => path)
  assert.deepEqual(
    linked.filter((path) => existsSync(project.path(`priv/static${path}`))),
    ['/assets/js/app.css', '/assets/js/app.js', '/assets/js/main.css', '/assets/js/main.js'],
  )

  project.write({ 'assets/js/app.js': "import 'phoenix-colocated/shop'" })
  const { stderr } = await project.volt(['build'], { env: { MIX_ENV: 'prod' } })
  assert.match(stderr, /_build\/prod of `resolveDirs` does not exist[^]*mix compile/)
  assert.doesNotMatch(stderr, /volt add/)
})
