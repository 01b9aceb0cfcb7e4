// What Vite's plugins count on without any hook saying so.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { readOutput } from '../support/build.js'
import { createProject } from '../support/project.js'

test('__VITE_ASSET__ placeholders become the URLs of emitted files', async () => {
  const project = createProject({
    'package.json': '{ "type": "module" }',
    'main.js': `import './main.css'\nconsole.log("PHOTO 2x", \`\${1} PHOTO\`, Object.keys({ 'PHOTO': 1 })[0])`,
    'main.css': 'p { background: url(PHOTO) }',
    'vite.config.js': `export default {
      build: { rollupOptions: { input: 'main.js', output: { entryFileNames: 'main.js', assetFileNames: '[name][extname]' } } },
      plugins: [{ name: 'images', enforce: 'pre', transform(code) {
        const ref = this.emitFile({ type: 'asset', name: 'photo.webp', source: 'bytes' })
        return code.replaceAll('PHOTO', '__VITE_ASSET__' + ref + '__')
      } }],
    }`,
  })
  const { code, stderr } = await project.volt(['build'])
  assert.equal(code, 0, stderr)
  assert.equal((await project.node(['dist/main.js'])).stdout, '/photo.webp 2x 1 /photo.webp /photo.webp\n')
  assert.match(readOutput(project.path('dist'))['main.css'], /url\(\/photo\.webp\)/)
})

test('a `pre` plugin sees a Vue component as it was written, and never its compiled template', async () => {
  const project = createProject({
    'main.js': `export { default } from './App.vue'`,
    'App.vue': '<template src="./app.html"></template><script>export default {}</script>',
    'app.html': '<p>Hello</p>',
    'vite.config.js': `export default {
      build: { rollupOptions: { input: 'main.js', external: ['vue'] } },
      plugins: [{ name: 'inspector', enforce: 'pre', transform(code, id) {
        if (code.includes('function render')) this.error('saw compiled code in ' + id)
        if (id.endsWith('App.vue')) console.log(code)
      } }],
    }`,
  })
  const { code, stdout, stderr } = await project.volt(['build'])
  assert.equal(code, 0, stderr)
  assert.match(stdout, /<template src/)
})
