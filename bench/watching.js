// Builds that stay alive: the time from a save to the new output, and the memory after many saves.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as delay } from 'node:timers/promises'
import { measureColdBuild, outdirOf } from './builds.js'
import { assertOutputRuns } from './checks.js'
import { withServer } from './dev-servers.js'
import { editMarker } from './inputs/inputs.js'
import { median } from './report.js'

const SAVES = 7
const PAUSE = 500

/** Gives `work` a function that edits a file and waits for the build. The tool prints "Built" after each. */
async function withWatch(tool, input, work) {
  rmSync(join(input.dir, '.volt'), { recursive: true, force: true })
  const [program, ...args] = tool.watch(input, outdirOf(tool))
  const child = spawn(program, args, { cwd: input.dir, stdio: ['pipe', 'pipe', 'inherit'] })
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]()
  async function built() {
    for (let line; !(line = await lines.next()).done;) if (line.value.startsWith('Built')) return
    throw new Error(`${tool.name} stopped watching`)
  }
  async function save() {
    const marker = editMarker(input)
    // esbuild's own watcher polls, so it is told of the save instead.
    if (!tool.isVolt) child.stdin.write('\n')
    await built()
    return marker
  }
  try {
    await built()
    await work(save, child)
  } finally {
    child.kill()
    await once(child, 'close')
  }
}

export async function measureWatch(input, tools, { record }) {
  for (const tool of tools) {
    let marker
    await withWatch(tool, input, async (save) => {
      const times = []
      await delay(4 * PAUSE)
      while (times.length < SAVES) {
        await delay(PAUSE)
        const start = performance.now()
        marker = await save()
        times.push(performance.now() - start)
      }
      record(`${input.name}, watched, one file edited`, tool, { time: median(times) })
    })
    if (tool.isVolt) await assertOutputRuns(input, join(input.dir, outdirOf(tool)), marker)
  }
}

/** What a process holds now. Only Linux tells this of another process. */
function memoryOf({ pid }) {
  return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) * 1024
}

export async function measureLongLives(input, tool, edits, { record }) {
  record(`${input.name}, one build`, tool, { memory: measureColdBuild(tool, input).memory })
  await withWatch(tool, input, async (save, child) => {
    for (let edit = 0; edit < edits; edit++) await save()
    record(`${input.name}, watched, after many edits`, tool, { memory: memoryOf(child) })
  })
  await withServer(tool, input, async (page, _firstPage, server) => {
    const shows = (text) => document.getElementById('marker')?.textContent === text
    for (let edit = 0; edit < edits; edit++) await page.waitForFunction(shows, editMarker(input))
    record(`${input.name}, dev, after many edits`, tool, { memory: memoryOf(server) })
  })
}
