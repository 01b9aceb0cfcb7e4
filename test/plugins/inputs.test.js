// Users' `resolve` hooks apply to what Volt's own compilers look for: the folders of globs, partials and types.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { readOutput } from '../support/build.js'
import { createProject } from '../support/project.js'

const FILES = {
  'main.js': `import './a.scss'; import './b.less'; export { default } from './C.vue'
    export const pages = Object.keys(import.meta.glob('~kit/pages/*.js'))`,
  'a.scss': '@use "~kit/tones"; @use "theme"; a { color: tones.$ink; top: theme.$top }',
  'b.less': '@import "~kit/sizes"; b { width: @wide }',
  'C.vue': `<script setup lang="ts">import type { Props } from '~kit/props.ts'; defineProps<Props>()</script><template>c</template>`,
  'node_modules/theme/package.json': '{ "name": "theme", "main": "index.js", "sass": "index.scss" }',
  'node_modules/theme/index.js': '',
  'node_modules/theme/index.scss': '$top: 3px;',
  'lib/kit/_tones.scss': '$ink: red;',
  'lib/kit/sizes.less': '@wide: 11px;',
  'lib/kit/props.ts': 'export interface Props { fromKit: string }',
  'lib/kit/pages/one.js': '',
}

// Like many published plugins, the async one answers for every package with what a script would get.
const HOOKS = {
  sync: `resolveId(id) { if (id.startsWith('~kit/')) return id.replace('~kit', this.config.root + '/lib/kit') }`,
  async: `async resolveId(id, importer) {
    await new Promise(setImmediate)
    return id.startsWith('~kit/') ? id.replace('~kit', this.config.root + '/lib/kit') : this.resolve(id, importer)
  }`,
}

for (const [kind, hook] of Object.entries(HOOKS)) {
  test(`a ${kind} resolve hook leads globs, Sass, Less and Vue's types`, async () => {
    const project = createProject({
      ...FILES,
      'volt.config.js': `export default { entry: 'main.js', hash: false, external: 'vue', plugins: [{ name: 'kit', ${hook} }] }`,
    })
    const { code, stderr } = await project.volt(['build'])
    assert.equal(code, 0, stderr)
    const output = readOutput(project.path('dist'))
    for (const declaration of ['color:red', 'top:3px', 'width:11px'])
      assert.ok(output['main.css'].includes(declaration), declaration)
    assert.match(output['main.js'], /fromKit/)
    assert.match(output['main.js'], /\/lib\/kit\/pages\/one\.js/)
  })
}

test("a plugin with none of Vite's hooks is told what Vite would tell it", async () => {
  const project = createProject({
    'main.js': '',
    'volt.config.js': `const consumerOf = (context) => context.environment.config.consumer
      export default { entry: 'main.js', hash: false, plugins: [{
        name: 'plain',
        load(_id, { ssr }) { return 'console.log(' + JSON.stringify([ssr, consumerOf(this), this.meta.viteVersion[0]].join()) + ')' },
      }] }`,
  })
  await project.volt(['build'])
  assert.match(project.read('dist/main.js'), /false,client,8/)
})
