import assert from 'node:assert/strict'
import { truncateSync } from 'node:fs'
import { test } from 'node:test'
import { MAX_TEXT_BYTES, readText } from '../../lib/src/base/files/text.js'
import { diagnosticsFrom } from '../support/diagnostics.js'
import { createProject } from '../support/project.js'

const project = createProject()
const TEXT = 'const café = "😀 \ufffd"\n'

function read(contents, name = 'a.js') {
  project.write({ [name]: contents })
  return readText(project.path(name))
}

test('reads UTF-8 and UTF-16, with or without a mark, at any size', () => {
  for (const text of [TEXT, TEXT.repeat(30_000), 'x'.repeat(256 * 1024)]) {
    for (const marked of [text, `\ufeff${text}`]) {
      assert.equal(read(marked), text)
      assert.equal(read(Buffer.from(marked, 'utf16le')), text)
      assert.equal(read(Buffer.from(marked, 'utf16le').swap16()), text)
    }
  }
  assert.equal(read(''), '')
  assert.equal(read(Buffer.from('\ufeff', 'utf16le')), '')
})

test('a legacy code page is named as the cause, with the place', async () => {
  const [{ code, location, notes }] = await diagnosticsFrom(() =>
    read(Buffer.from('a()\nb("café")', 'latin1')),
  )
  assert.deepEqual([code, location.line, location.column], ['bad-encoding', 2, 7])
  assert.match(notes[0], /legacy code page/)
})

test('a code page that a stylesheet or a page declares is read, and the declaration follows', () => {
  const latin = (text) => Buffer.from(text, 'latin1')
  assert.equal(
    read(latin('@charset "windows-1252";a{content:"\xe9\x80"}'), 'a.css'),
    '@charset "utf-8";a{content:"é€"}',
  )
  assert.equal(read(latin('<meta charset=windows-1251>\xe4\xe0'), 'A.HTML'), '<meta charset=utf-8>да')
  assert.equal(
    read(latin('<meta http-equiv="Content-Type" content="text/html; charset=Shift_JIS">\x93\xfa'), 'a.html'),
    '<meta http-equiv="Content-Type" content="text/html; charset=utf-8">日',
  )
})

test('UTF-32, cut-short UTF-16 and an unknown encoding are refused', async () => {
  const samples = [
    [0xff, 0xfe, 0, 0, 97, 0, 0, 0],
    [0xff, 0xfe, 97],
    Buffer.from('@charset "klingon";\xe9', 'latin1'),
  ]
  for (const bytes of samples) {
    const [{ code }] = await diagnosticsFrom(() => read(Buffer.from(bytes), 'a.css'))
    assert.equal(code, 'bad-encoding')
  }
})

test('a file past the size limit is refused by name', async () => {
  project.write({ 'huge.js': '' })
  truncateSync(project.path('huge.js'), MAX_TEXT_BYTES + 1)
  const [{ code, file }] = await diagnosticsFrom(() => readText(project.path('huge.js')))
  assert.deepEqual([code, file], ['file-too-large', project.path('huge.js')])
})

test('a package may have a legacy code page in its comments, but not in its code', async () => {
  const inPackage = (text) => read(Buffer.from(text, 'latin1'), 'node_modules/old/index.js')
  assert.match(inPackage('/*!\n * © Jörn\n */\n  // naïve\nrun()'), /run\(\)$/)
  const [{ code }] = await diagnosticsFrom(() => inPackage('run("http://café")'))
  assert.equal(code, 'bad-encoding')
})
