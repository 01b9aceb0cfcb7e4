import assert from 'node:assert/strict'
import { test } from 'node:test'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { createProject } from '../support/project.js'
import { LARGE } from './styles.js'

test('the Tailwind flags build a stylesheet with no config, in a folder with an odd name', async () => {
  const folder = 'my app #1 (100%) é'
  const project = createProject(
    {
      [`${folder}/app.css`]: '@import "tailwindcss" source(none);\n@import "./parts/a.css";',
      [`${folder}/parts/a.css`]: '\n.hero { @apply z-2; background: url(hero.png) }',
      [`${folder}/parts/hero.png`]: LARGE,
      [`${folder}/lib/a.heex`]: 'z-1',
      [`${folder}/other.html`]: 'z-3',
    },
    { isolated: true },
  )
  const flags = ['--tailwind-css', 'app.css', '--tailwind-source', 'lib/**/*.heex', '--no-hash']
  const { code, stderr } = await project.volt(['build', ...flags], { cwd: project.path(folder) })
  assert.equal(code, 0, stderr)
  const css = project.read(`${folder}/dist/app.css`)
  assert.deepEqual(css.match(/z-index:\d/g), ['z-index:1', 'z-index:2'])
  assert.equal(project.read(`${folder}/dist/${/url\((.*?)\)/.exec(css)[1]}`), LARGE)

  const lines = css.slice(0, css.indexOf('.hero')).split('\n')
  const map = new TraceMap(project.json(`${folder}/dist/app.css.map`))
  const { source, line } = originalPositionFor(map, { line: lines.length, column: lines.at(-1).length })
  assert.equal(`${source}:${line}`, '../parts/a.css:2')
})

test('broken stylesheets fail the build, each with its place', async () => {
  const project = createProject({
    'main.js': 'import "./a.css"; import "./b.scss"',
    'a.css': 'a { top: 0 }\nb { background: url(gone.png) }',
    'b.scss': '\n\nb { top: $gone }',
  })
  const { code, stderr } = await project.volt(['build', '--entry', 'main.js'])
  assert.equal(code, 1)
  assert.match(stderr, /a\.css:2:17[^]*url\(gone\.png\)/)
  assert.match(stderr, /b\.scss:3:10/)
})

test('a Vite config with a relative base leads to the files of publicDir from the stylesheet', async () => {
  const project = createProject({
    'vite.config.js': `export default { base: './', css: { modules: { generateScopedName: 'x-[local]' } } }`,
    'index.html': '<script type="module" src="/main.js"></script>',
    'main.js': 'import { a } from "./a.module.css"; document.body.className = a',
    'a.module.css': '.a { background: url(/logo.png) }',
    'public/logo.png': 'logo',
  })
  const { code, stderr } = await project.volt(['build'])
  assert.equal(code, 0, stderr)
  const [, href] = /href="\.\/(.*?\.css)"/.exec(project.read('dist/index.html'))
  assert.match(project.read(`dist/${href}`), /^\.x-a\{background:url\(\.\.\/logo\.png\)\}/)
  assert.equal(project.read('dist/logo.png'), 'logo')
})

test('Sass and Less in components build with nothing on standard error', async () => {
  const project = createProject({
    'main.js': `export { default as A } from './A.vue'; export { default as B } from './B.svelte'; import './c.scss'`,
    'A.vue': '<template><p /></template><style lang="less">@import "./sizes"; p { z-index: @one }</style>',
    'B.svelte': '<p></p><style lang="less">@import "./sizes"; p { z-index: (@one + 1) }</style>',
    'sizes.less': '@one: 1;',
    'c.scss': 'b { z-index: 1 + 2 }',
  })
  const { code, stderr } = await project.volt(['build', '--entry', 'main.js', '--no-hash'])
  assert.deepEqual({ code, stderr }, { code: 0, stderr: '' })
  assert.deepEqual(project.read('dist/main.css').match(/(?<=z-index:)\d/g), ['1', '2', '3'])
})
