import assert from 'node:assert/strict'
import { test } from 'node:test'
import { loadEnv } from '../../lib/src/config/env.js'
import { createProject } from '../support/project.js'

const load = (files, mode = 'production') => loadEnv(mode, createProject(files).dir)

test('later files win, the real environment wins over all, and only prefixed names come out', (t) => {
  process.env.VOLT_E = 'real'
  t.after(() => delete process.env.VOLT_E)
  const from = (names, value) => [...names].map((name) => `VOLT_${name}=${value}`).join('\n')
  const env = load(
    {
      '.env': `SECRET=1\nVOLT_F=\${VOLT_E}/\${VOLT_D}\n${from('ABCDE', 'base')}`,
      '.env.local': from('BCDE', 'local'),
      '.env.staging': from('CDE', 'mode'),
      '.env.staging.local': from('DE', 'last'),
      '.env.production': from('A', 'other'),
    },
    'staging',
  )
  assert.deepEqual(env, {
    VOLT_A: 'base',
    VOLT_B: 'local',
    VOLT_C: 'mode',
    VOLT_D: 'last',
    VOLT_E: 'real',
    VOLT_F: 'real/last',
  })
  assert.equal(process.env.SECRET, undefined)
})

const VALUES = [
  ['plain words  # comment', 'plain words'],
  ['', ''],
  ['a=b', 'a=b'],
  ['"quoted # kept" # comment', 'quoted # kept'],
  ['"one\\ntwo \\"q\\""', 'one\ntwo "q"'],
  ['"two\nlines"', 'two\nlines'],
  ["'${HOST} \\n'", '${HOST} \\n'],
  ['`it\'s "${HOST}"`', 'it\'s "example"'],
  ['https://${HOST}/$HOST', 'https://example/example'],
  ['\\$HOST costs $5', '$HOST costs $5'],
  ['${LITERAL}', '$HOST'],
  ['${UNSET}|${UNSET:-${HOST}}|${EMPTY:-a}|${EMPTY-a}|${HOST:+b}', '|example|a||b'],
  ['${VOLT_X}:more', 'first:more'],
  ['${PING}', ''],
  ['{"a": "b"}', '{"a": "b"}'],
  ['café', 'café'],
]

test('values are unquoted and expanded, however the file is saved', () => {
  const head = "# comment\nHOST = example\nEMPTY=\nLITERAL='$HOST'\nPING=$PONG\nPONG=$PING\nVOLT_X=first\n"
  for (const [written, value] of VALUES) {
    const text = `${head}export VOLT_X=${written}\nVOLT_AFTER="ok"\n`
    const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`
    for (const contents of [text, windows, Buffer.from(windows, 'utf16le')]) {
      assert.deepEqual(load({ '.env': contents }), { VOLT_AFTER: 'ok', VOLT_X: value })
    }
  }
})

test('a folder called .env, such as a Python environment, is passed over', () => {
  assert.deepEqual(load({ '.env/bin/python': '' }), {})
})
