import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { test } from 'node:test'
import { createProject } from '../support/project.js'

const FILES = {
  'volt.config.ts': "export default {\n  banner: '/*! é */',\n  sourcemap: false,\n}\n",
  '.env': 'VOLT_WORD="naïve"\nVOLT_BARE=ü\n',
  'package.json': '{\n  "imports": { "#data": "./src/data.json" }\n}\n',
  'tsconfig.json': '{\n  // paths\n  "compilerOptions": { "paths": { "@/*": ["./src/*"] } }\n}\n',
  'index.html':
    '<!doctype html>\n<title>Café %VOLT_WORD%</title>\n<script type="module" src="/src/main.ts"></script>\n',
  'src/main.ts': `import data from '#data'\nimport dep from 'dep'\nimport '@/app.css'\nconsole.log(data, dep, import.meta.env.VOLT_BARE, \`two\nlines\` as string)\n`,
  'src/data.json': '{\n  "name": "Zoë"\n}\n',
  'src/app.css': '@import "./first.css";\nb::after {\n  content: "→";\n}\n',
  'src/first.css': 'a {\n  color: red;\n}\n',
  'node_modules/dep/package.json': '{\n  "exports": "./main.js"\n}\n',
  'node_modules/dep/main.js': "module.exports = '日本'\n",
}

async function outputOf(files) {
  const project = createProject(files, { isolated: true })
  const { code, stderr } = await project.volt(['build'])
  assert.deepEqual([code, stderr], [0, ''])
  const assets = readdirSync(project.path('dist/assets')).map((name) => [
    name,
    project.read(`dist/assets/${name}`),
  ])
  return { ...Object.fromEntries(assets), page: project.read('dist/index.html').replaceAll('\r', '') }
}

const FORMS = {
  'a byte-order mark and CRLF': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
}

const clean = await outputOf(FILES)

for (const [name, save] of Object.entries(FORMS)) {
  test(`a project saved with ${name} builds as the clean one does`, async () => {
    assert.match(clean.page, /Café naïve/)
    assert.deepEqual(
      await outputOf(Object.fromEntries(Object.entries(FILES).map(([file, text]) => [file, save(text)]))),
      clean,
    )
  })
}

test('extensions may be in upper case', async () => {
  const shout = (text) =>
    text.replace(/(?<=main)\.ts|(?<=data)\.json|\.css/g, (extension) => extension.toUpperCase())
  const loud = await outputOf(
    Object.fromEntries(Object.entries(FILES).map(([file, text]) => [shout(file), shout(text)])),
  )
  assert.deepEqual(loud, clean)
})

test('a legacy code page and a wrong letter case are named as the cause', async () => {
  const project = createProject({
    'app.js': "import './old.js'\nimport './Style.css'",
    'old.js': Buffer.from('console.log("café")', 'latin1'),
    'style.css': '',
  })
  const { code, stderr } = await project.volt(['build', '--entry', 'app.js'])
  assert.equal(code, 1)
  assert.match(stderr, /not UTF-8\n {2}old\.js:1:17[^]*legacy code page/)
  assert.match(stderr, /letter case differs from the file's\. Did you mean "\.\/style\.css"/)
})
