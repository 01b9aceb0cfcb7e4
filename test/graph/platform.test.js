// All that is specific to browsers is in one value. With another in its place, the same code builds for Node.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { runBuild } from '../../lib/src/build/build.js'
import { pipelineOf } from '../../lib/src/builtin-plugins.js'
import { resolveConfig } from '../../lib/src/config/resolve-config.js'
import { loadProject } from '../../lib/src/project/load-project.js'
import { createProject, execute } from '../support/project.js'

const SERVER = {
  name: 'server',
  conditions: ['node'],
  mainFields: ['main'],
  hasNodeBuiltins: true,
  hasNodeGlobals: true,
  preloads: false,
  isServer: true,
}

test('the platform decides conditions, built-ins, globals, preloading and how components compile', async () => {
  const project = createProject({
    'package.json': '{ "type": "module" }',
    'node_modules/where/package.json': JSON.stringify({
      exports: { browser: './web.js', node: './node.js' },
    }),
    'node_modules/where/node.js': `export default 'node'`,
    'main.js': `import { sep } from 'node:path'; import where from 'where'
      import { createSSRApp } from 'vue'; import { renderToString } from 'vue/server-renderer'; import { render } from 'svelte/server'
      import A from './A.vue'; import B from './B.svelte'
      const { lazy } = await import('./lazy.js')
      console.log([sep, where, import.meta.env.SSR, process.env.NODE_ENV, lazy, typeof A.ssrRender].join())
      console.log(await renderToString(createSSRApp(A)), render(B).body.replace(/<!--.*?-->/g, ''))`,
    'lazy.js': `import './lazy.css'; export const lazy = 'lazy'`,
    'lazy.css': 'a { top: 0 }',
    'A.vue': '<template><i>{{ 1 + 1 }}</i></template>',
    'B.svelte': '<b>{1 + 2}</b>',
  })
  const user = { entry: 'main.js', hash: false, minify: false, external: ['vue', 'svelte'] }
  const config = await resolveConfig(user, { command: 'build', projectDir: project.dir, platform: SERVER })
  await runBuild(pipelineOf({ config }))
  const { stdout, stderr } = await execute(process.execPath, [project.path('dist/main.js')], {
    env: { NODE_ENV: 'late' },
  })
  assert.equal(stdout, '/,node,true,late,lazy,function\n<i>2</i> <b>3</b>\n', stderr)
  assert.doesNotMatch(project.read('dist/main.js'), /preload|globalThis\.process/)
})

test("a config with only Volt's plugins keeps them as they are", async () => {
  const project = createProject({ 'index.html': '' })
  const pluginsOf = async (plugin) =>
    (await loadProject({ command: 'dev', cwd: project.dir, inline: { plugins: [plugin] } })).config.plugins
  const plain = { name: 'plain', transform() {} }
  assert.deepEqual(await pluginsOf(plain), [plain])
  assert.ok((await pluginsOf({ ...plain, configureServer() {} })).some(({ name }) => name === 'vite:server'))
})
