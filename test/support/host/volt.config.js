// A config that never finishes loading. It gets the API as any config does, and runs jobs for one test file.
import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { connect } from 'node:net'
import * as volt from 'volt'
import { openChannel } from './channel.js'

const everywhere = { volt, assert, require: createRequire(import.meta.url) }

function compile(source, variables) {
  const scope = { ...everywhere, ...variables }
  const wrap = (expression) => new Function(...Object.keys(scope), `'use strict'; return ${expression}`)
  let create
  try {
    create = wrap(`(${source})`)
  } catch {
    // The source of a method, such as `load(id) {}`, is no expression.
    create = wrap(`Object.values({ ${source} })[0]`)
  }
  return create(...Object.values(scope))
}

function runJob(envChanges, job, ...args) {
  for (const [name, value] of Object.entries(envChanges)) {
    if (value === undefined) delete process.env[name]
    else process.env[name] = value
  }
  return job(...args)
}

const socket = connect(process.env.TEST_SOCKET).on('close', () => process.exit())
openChannel(socket, { main: runJob, staysHere: () => true, compile })

export default new Promise(() => {})
