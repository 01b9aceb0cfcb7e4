import assert from 'node:assert/strict'
import { realpathSync } from 'node:fs'
import { test } from 'node:test'
import { buildFiles } from '../support/builds.js'
import { inTest, inVolt, withVariables } from '../support/in-volt.js'
import { voltCommand } from '../support/runtime.js'

test('jobs run in the program that VOLT_RUNTIME names', async () => {
  const [program, pid] = await inVolt(() => [process.execPath, process.pid])
  assert.equal(realpathSync(program), realpathSync(voltCommand([])[0]))
  assert.notEqual(pid, process.pid)
})

test('values, errors and the environment cross unchanged', async (t) => {
  const value = [undefined, null, Infinity, /a/g, Buffer.from([0, 255]), new Map([[1, new Set(['é'])]])]
  assert.deepEqual(await inVolt((copy) => copy, value), value)
  await assert.rejects(
    inVolt(() => assert.equal(1, 2)),
    { name: 'AssertionError', actual: 1 },
  )
  process.env.SET_BY_A_TEST = 'yes'
  t.after(() => delete process.env.SET_BY_A_TEST)
  assert.equal(await inVolt(() => process.env.SET_BY_A_TEST), 'yes')
})

test("a plugin's hooks run inside Volt, and report back", async () => {
  const seen = []
  const see = inTest((code) => void seen.push(code))
  const word = 'swapped'
  const plugin = {
    name: 'swap',
    transform(code) {
      see(code)
      return code.replace('WORD', word)
    },
  }
  const plugins = [withVariables({ see, word }, plugin)]
  const { code } = await buildFiles({ 'main.js': 'console.log("WORD")' }, { plugins })
  assert.match(code, /swapped/)
  assert.deepEqual(seen, ['console.log("WORD")'])
})

test('a job fails when Volt ends under it, and the next gets a new one', async () => {
  await assert.rejects(
    inVolt(() => process.exit(3)),
    /ended in the middle of a job/,
  )
  assert.equal(await inVolt(() => typeof volt.build), 'function')
})
