import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer as createHttpServer, request } from 'node:http'
import { WebSocket } from 'ws'
import { createDevServer } from '../support/api.js'
import { waitFor } from '../support/project.js'
import { runtime, voltCommand } from '../support/runtime.js'

export const html = (body = '', script = '/main.js') =>
  `<!doctype html><title>App</title><body><p id="out"></p>${body}<script type="module" src="${script}"></script>`

/** A dev server inside the Volt under test, not yet listening, that closes with test `t`. */
export async function createTestServer(t, project, config = {}) {
  const inline = {
    ...config,
    cwd: project.dir,
    cache: false,
    server: { host: '127.0.0.1', ...config.server },
  }
  const server = await createDevServer(inline, { silent: true })
  t.after(() => server.close())
  return server
}

/** Gives the URL of a silent dev server. */
export async function serve(t, project, config) {
  return (await (await createTestServer(t, project, config)).listen(0)).url
}

/** Runs `volt dev` until test `t` ends. `printed` waits for a pattern in what it has written. */
export async function runDev(t, project, port = 0, command = 'dev') {
  const args = [command, '--host', '127.0.0.1', '--port', String(port)]
  const child = spawn(...voltCommand(args), { cwd: project.dir, env: { ...process.env, NO_COLOR: '1' } })
  const closed = once(child, 'close')
  const dev = {
    output: '',
    stop() {
      child.kill()
      return closed
    },
    printed: (pattern) =>
      waitFor(() => {
        assert.equal(child.exitCode, null)
        return pattern.exec(dev.output)
      }, `${pattern} in the terminal`).catch((error) => assert.fail(`${error.message}\n${dev.output}`)),
  }
  t.after(dev.stop)
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (dev.output += text))
  dev.url = (await dev.printed(/https?:\/\/127\.0\.0\.1:\d+\S*(?=\s)/))[0]
  return dev
}

/** Node hears of a save before the next request. Bun hears of it on another thread, so a moment later. */
export async function afterSave(check) {
  return runtime === 'node' ? check() : waitFor(check, 'the effect of a save')
}

/** Unlike `fetch`, it sends the path and the headers just as they are given. */
export function ask(url, path, { body, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { path, agent: false, ...options }, async (response) => {
      const bytes = Buffer.concat(await response.toArray())
      resolve({
        status: response.statusCode,
        reason: response.statusMessage,
        headers: response.headers,
        text: bytes.toString(),
      })
    })
    outgoing.on('error', reject).end(body)
  })
}

export const packPathsIn = (script) => script.match(/[\w/]*\/@volt\/pack\/\w+\.js/g) ?? []

/** The text of an entry's script together with its packs. */
export async function codeOf(url, path) {
  const { text } = await ask(url, path)
  const packs = await Promise.all(packPathsIn(text).map((pack) => ask(url, pack)))
  return [text, ...packs.map((pack) => pack.text)].join('\n')
}

/** Gives the open socket with the `messages` that it has had, or the status with which it was refused. */
export function openSocket(t, url, options) {
  return new Promise((resolve, reject) => {
    const socket = new WebSocket(url.replace(/^http/, 'ws'), options)
    socket.messages = []
    socket.on('message', (data) => socket.messages.push(String(data)))
    socket.on('open', () => resolve(socket)).on('error', reject)
    socket.on('unexpected-response', (_request, response) => resolve(response.resume().statusCode))
    t.after(() => socket.terminate())
  })
}

/** A Node server on loopback, until test `t` ends. */
export async function startBackend(t, listener) {
  const server = createHttpServer(listener)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.after(() => {
    server.close()
    server.closeAllConnections()
  })
  return Object.assign(server, { url: `http://127.0.0.1:${server.address().port}` })
}

/** In a page made with `loggingHtml`, `log(text)` adds to a list that `waitForLog` checks and empties. */
export const loggingHtml = (body = '') =>
  html(`<script>window.lines = []; window.log = (line) => void lines.push(line)</script>${body}`)

export async function waitForLog(page, expected) {
  // The page may be reloading.
  const read = () => page.evaluate(() => window.lines ?? []).catch(() => [])
  await waitFor(async () => (await read()).length >= expected.length, `the log "${expected}"`)
  assert.deepEqual(await page.evaluate(() => window.lines.splice(0)), expected)
}

export const overlayShows = (page, text) => page.locator('volt-overlay main', { hasText: text }).waitFor()
export const overlayGone = (page) => page.locator('volt-overlay').waitFor({ state: 'detached' })
