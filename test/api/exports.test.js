import assert from 'node:assert/strict'
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { ASSET_EXTENSIONS } from '../../lib/src/assets/asset-link.js'
import * as volt from '../../lib/src/index.js'
import { tool } from '../../scripts/run.js'
import { createProject, repository } from '../support/project.js'

test('the package exports exactly these names', () => {
  assert.deepEqual(Object.keys(volt), [
    'build',
    'buildTailwind',
    'bundle',
    'compile',
    'createDevServer',
    'createResolver',
    'defineConfig',
    'entryTags',
    'loadEnv',
  ])
})

test('volt/client has a type for every kind of asset', () => {
  const types = readFileSync(join(repository, 'client.d.ts'), 'utf8')
  assert.deepEqual(
    ASSET_EXTENSIONS.filter((extension) => !types.includes(`'*${extension}'`)),
    [],
  )
})

async function typeCheck(source, options) {
  const compilerOptions = { strict: true, noEmit: true, module: 'preserve', target: 'es2022', ...options }
  const project = createProject({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'main.ts': source,
  })
  mkdirSync(project.path('node_modules'))
  symlinkSync(repository, project.path('node_modules/volt'), 'junction')
  const { code, stdout } = await project.node([tool('typescript', 'tsc')])
  assert.deepEqual({ code, stdout }, { code: 0, stdout: '' })
}

test("a consumer's compiler accepts the API's types, and they catch mistakes", () =>
  typeCheck(
    `import { createServer } from 'node:http'
    import * as volt from 'volt'
    const plugin: volt.Plugin = {
      name: 'shout',
      transform: { filter: { id: /x/ }, handler(code, id) { this.addWatchFile(id); return { code } } },
    }
    const config = volt.defineConfig(({ mode }) => ({ minify: mode === 'production', plugins: [plugin, false] }))
    const { files } = await volt.build(config)
    const server: volt.DevServer = await volt.createDevServer({ server: { port: 0 } }).listen()
    createServer(server.handler).on('upgrade', server.upgrade)
    const texts: (string | undefined)[] = [
      files[0].file,
      (await volt.compile('a.ts', '')).css,
      (await volt.bundle({ 'a.ts': '' }, { format: 'iife' })).code,
      await volt.buildTailwind({ sources: [{ base: '.', pattern: '*' }] }),
      volt.createResolver({ aliases: { '@': 'src' } }).resolve('@/a')?.id,
      volt.loadEnv('test').VOLT_A,
      volt.entryTags({}, 'a.ts'),
    ]
    // @ts-expect-error
    volt.defineConfig({ format: 'amd' })`,
    { types: ['node'], lib: ['es2022'] },
  ))

test('volt/client types the imports and import.meta of an app', () =>
  typeCheck(
    `import photo from './photo.jpg'
    import text from './a.glsl?raw'
    import css from './a.css?inline'
    import classes from './a.module.scss'
    import './a.css'
    import Search from './search?worker'
    import init from './a.wasm?init'
    declare global { interface ImportMetaEnv { readonly VOLT_MINE: 'a' | 'b'; readonly VOLT_MAYBE?: string } }
    const texts: string[] = [photo, text, css, classes.title, import.meta.env.MODE, import.meta.env.VOLT_X]
    const worker: Worker = new Search()
    const instance: WebAssembly.Instance = await init()
    const lazy: () => Promise<{ a: 1 }> = import.meta.glob<{ a: 1 }>('./*.ts')['./a.ts']
    const eager: string = import.meta.glob<string>(['./*.md'], { eager: true, import: 'default' })['./a.md']
    import.meta.hot?.accept((next) => next?.render())
    // @ts-expect-error
    const wrong: number = photo
    // @ts-expect-error
    import.meta.hot.accept()`,
    { types: ['volt/client'], lib: ['es2022', 'dom'] },
  ))
