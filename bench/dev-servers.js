import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { waitUntilPainted, withPage } from './checks.js'
import { editMarker } from './inputs/inputs.js'
import { median } from './report.js'

const HOST = '127.0.0.1'
const SAVES = 5
/** Between steps, so that one's background work is not charged to the next. */
const PAUSE = 500

async function freePort() {
  const server = createServer().listen(0, HOST)
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

async function waitUntilListening(port, server) {
  while (server.exitCode === null) {
    const socket = connect(port, HOST)
    const isUp = await once(socket, 'connect').then(
      // With nobody listening, a socket may be given this very port, and connect to itself.
      () => socket.localPort !== port,
      () => false,
    )
    socket.destroy()
    if (isUp) return
    await delay(5)
  }
  throw new Error(`${server.spawnargs.join(' ')} stopped before it listened`)
}

/** A server may listen for a moment only to learn that the port is free. */
async function openFirstPage(page, port, server) {
  await waitUntilListening(port, server)
  await page.goto(`http://${HOST}:${port}/`, { waitUntil: 'commit' }).catch((error) => {
    // After a refusal, the error page or the browser's own retry may cut into the next try.
    if (error.message.includes(`another navigation to "http://${HOST}`)) return
    if (!/ERR_CONNECTION_(?:REFUSED|RESET)|chrome-error:/.test(error.message)) throw error
    return openFirstPage(page, port, server)
  })
}

async function timed(work) {
  const start = performance.now()
  await work()
  return performance.now() - start
}

/** Starts the server with the browser already open, and gives `work` the cost of the first page. */
export function withServer(tool, input, work) {
  return withPage(async (page) => {
    const port = await freePort()
    const [program, ...args] = tool.dev(String(port))
    let requests = 0
    page.on('request', () => requests++)
    const start = performance.now()
    const env = { ...process.env, ...tool.env }
    const server = spawn(program, args, { cwd: input.dir, env, stdio: ['pipe', 'ignore', 'inherit'] })
    const closed = once(server, 'close')
    const stop = () => server.kill()
    page.on('close', stop)
    try {
      await openFirstPage(page, port, server)
      await waitUntilPainted(page, input)
      await work(page, { time: performance.now() - start, requests }, server)
    } finally {
      page.off('close', stop)
      stop()
      await closed
    }
  })
}

async function timeReload(page, input) {
  await delay(PAUSE)
  return timed(async () => {
    await page.reload({ waitUntil: 'commit' })
    await waitUntilPainted(page, input)
  })
}

async function timeSaves(page, input) {
  const times = []
  while (times.length < SAVES) {
    await delay(PAUSE)
    const shows = (text) => document.getElementById('marker')?.textContent === text
    times.push(await timed(() => page.waitForFunction(shows, editMarker(input))))
  }
  return median(times)
}

export async function measureDev(input, tools, { runs, record }) {
  for (let run = 0; run < runs; run++) {
    for (const tool of tools) {
      const recordAs = (step, figures) => record(`dev, ${input.name}, ${step}`, tool, figures)
      rmSync(join(input.dir, tool.cache), { recursive: true, force: true })
      await withServer(tool, input, async (page, firstPage) => {
        recordAs('first page from cold', firstPage)
        recordAs('reload', { time: await timeReload(page, input) })
        recordAs('save to screen', { time: await timeSaves(page, input) })
      })
      await withServer(tool, input, (_page, firstPage) => recordAs('first page from a warm cache', firstPage))
    }
  }
}
