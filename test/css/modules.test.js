import assert from 'node:assert/strict'
import { test } from 'node:test'
import { errorsOf, faultOf, importFirst, openStyles } from './styles.js'

const css = { modules: { generateScopedName: '[name]_[local]' } }

async function scope(code) {
  const result = await importFirst(
    { 'a.module.css': code },
    { css: { modules: { generateScopedName: '[local]_' } } },
  )
  assert.deepEqual(result.warnings, [])
  return { css: result.css, names: result.exports.default }
}

test('names are exported by default and by name, and do not depend on the checkout', async () => {
  const files = {
    'a.module.css': String.raw`.title, .with-dash, #id, .default, .__proto__, .sm\:x { top: 0 } .empty {}`,
    'b.module.css': '.title { top: 0 }',
  }
  const { importStyle } = await openStyles(files)
  const first = await importStyle('a.module.css')
  const names = first.exports
  assert.deepEqual(Object.keys(names.default), [
    'title',
    'with-dash',
    'id',
    'default',
    '__proto__',
    'sm:x',
    'empty',
  ])
  assert.match(names.title, /^title_\w{6}$/)
  assert.equal(names['with-dash'], names.default['with-dash'])
  assert.ok(first.css.startsWith(`.${names.title},`))
  assert.equal((await importFirst(files)).css, first.css)
  assert.notEqual((await importStyle('b.module.css')).exports.title, names.title)
  assert.equal((await importStyle('a.module.css?inline')).exports.default, first.css)
})

test(':global and :local work with brackets, without, and as blocks', async () => {
  const cases = {
    ':global(.a .b) .c': '.a .b .c_',
    '.a :global .b .c, .d': '.a_ .b .c,.d_',
    ':global .a :local .b': '.a .b_',
    '.a:global(.b):not(.c, :global .d).e': '.a_.b:not(.c_,.d).e_',
    '.a:global .b': '.a_ .b',
    'a[title="a .b c"][b=c]:nth-child(2n of .a)': 'a[title="a .b c"][b=c]:nth-child(2n of .a_)',
  }
  for (const [selector, scoped] of Object.entries(cases)) {
    assert.equal((await scope(`${selector} { top: 0 }`)).css, `${scoped}{top:0}`)
  }
  const blocks = await scope(':global { .a { top: 0 } } .b { :global { .c { top: 1px } } .d { top: 2px } }')
  assert.equal(blocks.css, '.a{top:0}.b_ .c{top:1px}.b_ .d_{top:2px}')
})

test('animations are local where their keyframes are', async () => {
  const result = await scope(`
    .a { animation-name: spin, elsewhere, global(spin); grid-area: spin }
    @keyframes spin { 50.5% { top: 0 } } @keyframes :global(fade) { to { top: 0 } }`)
  assert.equal(
    result.css,
    '.a_{animation-name:spin_,elsewhere,spin;grid-area:spin}@keyframes spin_{50.5%{top:0}}@keyframes fade{to{top:0}}',
  )
  assert.deepEqual(result.names, { a: 'a_', spin: 'spin_' })
})

test('composes takes local, global and foreign classes, and imports their styles', async () => {
  const { importStyle } = await openStyles(
    {
      'a.module.css': `@layer x { .a { composes: b; composes: g from global; top: 0 } }
        .b { composes: c d from "./parts/c.module.scss", e from "./plain.css" }`,
      'parts/c.module.scss': '$name: d; .c { top: 1px } .#{$name} { composes: c }',
      'plain.css': '.e { top: 2px }',
    },
    { css },
  )
  const { css: styles, exports, watched } = await importStyle('a.module.css')
  assert.equal(exports.a, 'a-module_a a-module_b c-module_c c-module_d plain_e g')
  assert.equal(styles, '.c-module_c{top:1px}.plain_e{top:2px}@layer x{.a-module_a{top:0}}')
  assert.ok(watched.includes('parts/c.module.scss'))
})

test('@value and :export give values to styles and scripts', async () => {
  const result = await importFirst(
    {
      'a.module.css': `@value brand as main, small from "./values.module.css"; @value line: 1px solid main;
        @media small { .a { border: line; content: "main" } } :export { gap: 4px; color: main }`,
      'values.module.css': '@value brand: red; @value small: (max-width: 9px);',
    },
    { css },
  )
  assert.equal(result.css, '@media (max-width:9px){.a-module_a{border:1px solid red;content:"main"}}')
  const { line, gap, color } = result.exports
  assert.deepEqual([line, gap, color], ['1px solid red', '4px', 'red'])
})

test('localsConvention and a naming function are honoured', async () => {
  const keys = {
    camelCase: ['a-b_c', 'aBC'],
    camelCaseOnly: ['aBC'],
    dashes: ['a-b_c', 'aB_c'],
    dashesOnly: ['aB_c'],
  }
  for (const [localsConvention, expected] of Object.entries(keys)) {
    const modules = {
      localsConvention,
      generateScopedName: (name, file, text) => `${name}${file.slice(-3)}${text.length}`,
    }
    const { exports } = await importFirst({ 'a.module.css': '.a-b_c {}' }, { css: { modules } })
    assert.deepEqual(exports.default, Object.fromEntries(expected.map((key) => [key, 'a-b_ccss9'])))
  }
})

test('a wrong composes names its place', async () => {
  const other = {
    'b.module.css': '.button { composes: a from "./a.module.css" }',
    'c.module.css': '.button {}',
  }
  const fault = (code) => faultOf({ 'a.module.css': `\n${code}`, ...other })
  assert.equal(await fault('.a { composes: nope }'), 'css-module-name at a.module.css:2')
  assert.equal(await fault('.a b { composes: a }'), 'css-syntax at a.module.css:2')
  assert.equal(
    await fault('.a { composes: button from "./b.module.css" }'),
    'css-module-loop at b.module.css:1',
  )
  assert.match(await fault('.a { composes: x from "./gone.css" }'), /at a\.module\.css:2/)
  const [error] = await errorsOf({ 'a.module.css': '.a { composes: buton from "./c.module.css" }', ...other })
  assert.match(error.notes, /Did you mean "button"/)
})
