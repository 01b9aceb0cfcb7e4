// The parts of the manual that a program can hold against the product.
import assert from 'node:assert/strict'
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'node:test'
import { parseSync } from 'oxc-parser'
import { globSync } from 'tinyglobby'
import { repository } from '../support/project.js'

const read = (path) => readFileSync(join(repository, path), 'utf8')
const found = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1])
const withoutCode = (text) => text.replace(/^```[^]*?^```/gm, '')

// The compiler holds every code that `fail`, `errorOf` and `warningOf` are given against this list.
const CODES_FILE = 'src/base/diagnostics/codes.ts'
const codes = found(read(CODES_FILE), /'(.+)'/g)
const source = globSync(['src/**/*.ts', 'plugins/**/*.ts', `!${CODES_FILE}`], { cwd: repository })
  .map(read)
  .join('\n')

test('every error code has one row, with a cause and a cure', () => {
  const rows = found(read('docs/errors.md'), /^\| (`.+?) \| \S.+? \| \S.+ \|$/gm)
  assert.deepEqual(rows.flatMap((cell) => found(cell, /`(.+?)`/g)).sort(), codes.toSorted())
})

test('the list has the codes of the source, and no others', () => {
  const bySeverity = found(source, /code: `([a-z]+)-\$\{severity\}`/g).flatMap((start) => [
    `${start}-error`,
    `${start}-warning`,
  ])
  const inObjects = found(source, /\bcode: '([a-z-]+)',\s+message\b/g)
  assert.deepEqual(
    [...bySeverity, ...inObjects].filter((code) => !codes.includes(code)),
    [],
  )
  assert.deepEqual(
    codes.filter((code) => !bySeverity.includes(code) && !source.includes(`'${code}'`)),
    [],
  )
})

test('every key of a config is described', () => {
  const manual = read('docs/config.md')
  const keys = parseSync('config.ts', read('src/config/user-config.ts'))
    .program.body.filter(({ declaration }) =>
      /^(?:UserConfig|(?:Server|Css)Options)$/.test(declaration?.id?.name),
    )
    .flatMap(({ declaration }) => declaration.body.body.map(({ key }) => key.name))
  assert.ok(keys.includes('hotFile'))
  assert.deepEqual(
    keys.filter((key) => !manual.includes(`\`${key}\``)),
    [],
  )
})

test('every link leads to a file and a heading', () => {
  const anchorsOf = (page) =>
    found(withoutCode(read(page)), /^#+ (.+)/gm).map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const broken = globSync(['*.md', 'docs/*.md'], { cwd: repository }).flatMap((page) =>
    found(withoutCode(read(page)), /\]\((?!https:)(.+?)\)/g)
      .filter((link) => {
        const [path, anchor] = link.split('#')
        const file = path ? join(dirname(page), path) : page
        return !existsSync(join(repository, file)) || (anchor && !anchorsOf(file).includes(anchor))
      })
      .map((link) => `${page}: ${link}`),
  )
  assert.deepEqual(broken, [])
})
