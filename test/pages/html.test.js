import assert from 'node:assert/strict'
import { test } from 'node:test'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { build } from '../support/api.js'
import { buildFiles, problemsOf } from '../support/builds.js'
import { createProject } from '../support/project.js'
import { svg } from '../support/samples.js'

const SCRIPTS = { 'a.js': 'console.log("a")', 'b.js': 'console.log("b")', 'a.css': 'a { color: red }' }

/** The built page, with the hashes taken out of its URLs. */
async function pageOf(html, files = {}, config = {}) {
  const { files: outputs } = await buildFiles({ ...SCRIPTS, ...files, 'index.html': html }, config)
  return outputs['index.html'].replace(/-[\da-f]{8}\./g, '.')
}

test('all but the tags that Volt handles stays as it was written', async () => {
  const page = (head, body) =>
    `<!DOCTYPE html>\r\n<HTML lang=en>\r\n<head>\r\n\t<title>a &amp; b &copy;</title>${head}\r\n</head>\r\n` +
    `<body  class='x'>{% if a %}<p>one<p><b>100%<br/>{{ b }}<img src="{{ c }}"><a href="./a.js">\r\n${body}\r\n`
  assert.equal(
    await pageOf(
      page(
        '\r\n\t<LINK REL=Stylesheet HREF=a.css>\r\n\t<script type=module src=a.js></script>',
        `<script type="module" src='/b.js' id=b></script>`,
      ),
    ),
    page(
      '\r\n\t<link rel="stylesheet" href="/assets/index.css">',
      '<script type="module" src="/assets/index.js" id="b"></script>',
    ),
  )
})

test('remote, external, backend and ignored URLs are left alone', async () => {
  const html = `<link rel="stylesheet" href="https://example.com/a.css"><link rel="canonical" href="./nope">
    <script type="module" src="//example.com/a.js"></script><script type="module" src="/cdn/a.js"></script>
    <img src="/uploads/a.png"><img src="data:,"><img src=""><svg><use href="#a"/></svg>`
  assert.equal(await pageOf(html, {}, { external: ['/cdn/*'] }), html)
  assert.equal(
    await pageOf('<img vite-ignore src="./a.png"><img src="./b.png" volt-ignore>'),
    '<img src="./a.png"><img src="./b.png">',
  )
})

test('a page without a head gets its tags after the doctype', async () => {
  assert.equal(
    await pageOf('<!doctype html>\n<p>Text</p><script type="module">import "./a.css"; alert()</script>'),
    '<!doctype html>\n<link rel="stylesheet" href="/assets/index.css">\n<p>Text</p><script type="module" src="/assets/index.js"></script>',
  )
})

test('pages preload what they share, have manifest keys, and follow a relative base', async () => {
  const page = (name) =>
    `<title></title><img src="/logo.svg"><script type="module">import "/a.js"; alert("${name}")</script>`
  const project = createProject({
    ...SCRIPTS,
    'index.html': page('home'),
    'a b/c.html': page('c'),
    'public/logo.svg': svg(1),
  })
  const { manifest } = await build({ cwd: project.dir, entry: ['index.html', 'a b/c.html'], base: './' })
  const { file, imports, isEntry } = manifest['a b/c.html']
  assert.equal(isEntry, true)
  assert.equal(
    project.read('dist/a b/c.html'),
    `<title></title>\n<link rel="modulepreload" href="../${manifest[imports[0]].file}"><img src="../logo.svg">` +
      `<script type="module" src="../${file}"></script>`,
  )
  assert.match(project.read('dist/index.html'), /<img src="\.\/logo\.svg">/)
})

test('base comes before assets and public files, and an iife is a deferred script', async () => {
  const html = `<link rel="stylesheet" href="/theme.css"><meta property="og:image" content="./a.svg"><script type="module" src="./a.js"></script>`
  const files = { 'public/theme.css': '', 'a.svg': svg(1) }
  assert.equal(
    await pageOf(html, files, { base: 'https://cdn.example/app/', format: 'iife' }),
    '<link rel="stylesheet" href="https://cdn.example/app/theme.css"><meta property="og:image" content="https://cdn.example/app/assets/a.svg">' +
      '<script defer src="https://cdn.example/app/assets/index.js"></script>',
  )
})

test('a variable stays text, and an unknown one is named', async () => {
  const files = { '.env': `VOLT_A='a&b </script>'` }
  assert.equal(
    await pageOf('<p title="%VOLT_A%">50%of%MODE%</p><script>a = "%VOLT_A%"</script>', files),
    '<p title="a&amp;b &lt;/script&gt;">50%ofproduction</p><script>a = "a&b <\\/script>"</script>',
  )
  assert.deepEqual(await problemsOf({ ...files, 'index.html': '\n<p>%VOLT_B% %PATH%' }), [
    'warning index.html:2:4 VOLT_B is not defined',
  ])
})

test('early hooks see the page as it was written, and the others as it was built', async () => {
  const plugins = [
    { name: 'late', transformHtml: (html) => html.replace('/assets/', '/late/') },
    { name: 'early', transformHtml: { order: 'pre', handler: (html) => html.replace('ENTRY', './a.js') } },
  ]
  const page = await pageOf('<script type="module" src="ENTRY"></script>', {}, { plugins })
  assert.equal(page, '<script type="module" src="/late/index.js"></script>')
})

test('an inline script maps to its place in the page', async () => {
  const { code, map } = await buildFiles({
    'index.html': '<p>é\n<script type="module">\n  alert(1)\n</script>',
  })
  const { source, line, column } = originalPositionFor(new TraceMap(map), {
    line: 1,
    column: code.indexOf('alert'),
  })
  assert.match(source, /index\.html$/)
  assert.deepEqual([line, column], [3, 2])
})

test('mistakes in a page name their line', async () => {
  const problems = (html) => problemsOf({ 'index.html': `<!doctype html>\n${html}`, 'a.ts': '' })
  assert.deepEqual(await problems('<script type="module" src="/src/mian.ts"></script>'), [
    'error index.html:2:28 Cannot find "/src/mian.ts"',
  ])
  assert.deepEqual(
    await problems('<link rel="stylesheet" href="./a.css">\n<img srcset="/x.png 1x, ./b.png 2x">'),
    ['error index.html:2:30 Cannot find "./a.css"', 'error index.html:3:25 Cannot find "./b.png"'],
  )
  assert.deepEqual(await problems('<img src="b.png">'), ['warning index.html:2:11 Cannot find "./b.png"'])
  assert.deepEqual(await problems('<script src="./a.ts"></script>'), [
    'error index.html:2:14 Only a module script can load "./a.ts"',
  ])
  assert.match((await problems('<script type="module">\n  let = = 1</script>'))[0], /^error index\.html:3:9 /)
  assert.deepEqual(await problems('<p><script type="module">import "./nope.js"</script>'), [
    'error index.html:2:33 Cannot find "./nope.js"',
  ])
})

test('define gives variables too', async () => {
  const define = { 'import.meta.env.A': '"a \\"b\\""', 'import.meta.env.B': "'c'", 'import.meta.env.C': 4 }
  assert.equal(await pageOf('%A% %B% %C%', {}, { define }), 'a &quot;b&quot; c 4')
})

test('a relative base starts from where <base> leads', async () => {
  const page = (href) => `<base href="${href}"><img src="/logo.svg">`
  const bases = {
    'a/top.html': '/shop/',
    'a/own.html': '/shop/a/',
    'a/up.html': '../',
    'a/same.html': 'x?y/z',
  }
  const pages = Object.fromEntries(Object.entries(bases).map(([path, href]) => [path, page(href)]))
  const { files } = await buildFiles(
    { ...pages, 'public/logo.svg': svg(1) },
    { entry: 'a/*.html', base: './' },
  )
  assert.deepEqual(
    Object.keys(bases).map((path) => /src="(.*)"/.exec(files[path])[1]),
    ['./logo.svg', '../logo.svg', './logo.svg', '../logo.svg'],
  )
})

test('what an inline script or an import map cannot reach is named', async () => {
  const problems = (html) => problemsOf({ 'index.html': html, 'lib/a.js': '' })
  assert.deepEqual(await problems('<script>import("./b.js"); import(/* @vite-ignore */ "./c.js")</script>'), [
    'warning index.html:1:17 Cannot find "./b.js"',
  ])
  assert.deepEqual(await problems('<script type="importmap">{ "imports": { "lib/": "./lib/" } }</script>'), [
    'warning index.html:1:49 A build does not copy the folder "./lib/"',
  ])
  assert.deepEqual(await problems('<script>import({{ url }})</script>'), [])
})

test("a Vite project's plugins load and transform a page, which may lack files", async () => {
  const project = createProject({
    ...SCRIPTS,
    'index.html': 'unused',
    'a.ts': '',
    'vite.config.js': `
      const edit = (from, to) => (code, id) => (id.endsWith('.html') ? code.replace(from, to) : null)
      const page = '<p>one</p><img src="./none.png"><script src="./a.ts"></script><script type="module">alert("CODE")</script>'
      export default { plugins: [
        { name: 'last', transformIndexHtml: { order: 'pre', handler: (html) => html.replace('three', 'four') } },
        { name: 'normal', transform: edit(/two(.*)CODE/, 'three$1inline') },
        { name: 'first', enforce: 'pre', load: (id) => (id.endsWith('.html') ? page : null), transform: edit('one', 'two') },
      ] }`,
  })
  const { code, stderr } = await project.volt(['build'])
  assert.equal(code, 0, stderr)
  assert.match(stderr, /warning.*Cannot find ".\/none.png"[^]*warning.*Only a module script/)
  const html = project.read('dist/index.html')
  assert.ok(html.startsWith('<p>four</p><img src="./none.png"><script src="./a.ts"></script>'), html)
  assert.match(project.read(`dist${/"(\/assets.*?)"/.exec(html)[1]}`), /alert\(.inline.\)/)
})
