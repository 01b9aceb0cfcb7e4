import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { stripVTControlCharacters } from 'node:util'
import { errorOf } from '../../lib/src/base/diagnostics/diagnostic.js'
import { formatDiagnostic } from '../../lib/src/base/diagnostics/format.js'
import { locateOffset } from '../../lib/src/base/diagnostics/location.js'
import { diagnosticsOf } from '../../lib/src/base/diagnostics/thrown.js'

function format(text, marked, options) {
  const start = text.indexOf(marked)
  const location = locateOffset('/app/js/app.ts', text, start, start + marked.length)
  const diagnostic = errorOf('unresolved-import', 'Cannot find it', { location, notes: ['One.\nTwo.'] })
  return formatDiagnostic(diagnostic, { cwd: '/app', ...options })
}

test('shows the code, the place, a frame and the notes, with or without colour', () => {
  const text = '\n\nimport Button from "@/Buton"\r\n'
  const plain = [
    'error[unresolved-import]: Cannot find it',
    '  js/app.ts:3:20',
    '  3 │ import Button from "@/Buton"',
    '    │                    ^^^^^^^^^',
    '  One.',
    '  Two.',
  ].join('\n')
  assert.equal(format(text, '"@/Buton"'), plain)
  const colored = format(text, '"@/Buton"', { color: true })
  assert.notEqual(colored, plain)
  assert.equal(stripVTControlCharacters(colored), plain)
})

test('clips a long line around the place', () => {
  const [, , code, underline] = format(`${'a;'.repeat(50_000)}HERE${'b;'.repeat(50_000)}`, 'HERE').split('\n')
  assert.match(code, /^ {2}1 │ ….{100,110}…$/)
  assert.equal(underline.indexOf('^^^^'), code.indexOf('HERE'))
})

test('the underline allows for tabs and wide characters, and control characters are not passed on', () => {
  const [, , code, underline] = format('\t日本\x1b]0;\x07 x', 'x').split('\n')
  assert.equal(code, '  1 │   日本\ufffd]0;\ufffd x')
  assert.equal(underline.indexOf('^'), code.indexOf('x') + 2)
})

test("a system error names its file and has no stack; Volt's own fault has one", () => {
  assert.throws(
    () => readFileSync('/no/such/file'),
    (error) => {
      const [{ code, file, notes }] = diagnosticsOf(error)
      assert.deepEqual([code, file, notes], ['system-error', '/no/such/file', undefined])
      return true
    },
  )
  assert.match(diagnosticsOf(new TypeError('oops'))[0].notes[1], /^at .*format\.test\.js/)
})
