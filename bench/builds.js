import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { assertOutputRuns } from './checks.js'
import { editMarker } from './inputs/inputs.js'
import { bunProgram } from './tools.js'

const meter = fileURLToPath(new URL('./meter.js', import.meta.url))
export const outdirOf = (tool) => `dist-${tool.name.toLowerCase().replaceAll(' ', '-')}`

const COMMENT_LINES = /^(?:\/\*[^]*?\*\/|\/\/.*)\n/gm

/** The bytes of scripts and styles, without the links to their maps. Volt keeps licence comments and Vite drops them, so those count apart. */
export function sizesOf(outdir) {
  const sizes = { size: 0, licences: 0 }
  for (const file of readdirSync(outdir, { recursive: true }).filter((name) => /\.(?:js|css)$/.test(name))) {
    const text = readFileSync(join(outdir, file), 'utf8').replace(/^\/.# sourceMappingURL=.*\n?/m, '')
    const comments = (text.match(COMMENT_LINES) ?? []).filter((comment) =>
      /^\/.!|@license|@preserve/.test(comment),
    )
    const licences = Buffer.byteLength(comments.join(''))
    sizes.licences += licences
    sizes.size += Buffer.byteLength(text) - licences
  }
  return sizes
}

/** The time, peak memory and output size of one whole process. */
function measureBuild(tool, input) {
  const command = tool.build(input, outdirOf(tool))
  const cost = JSON.parse(
    execFileSync(bunProgram(), [meter, ...command], { cwd: input.dir, encoding: 'utf8' }),
  )
  return { ...cost, size: sizesOf(join(input.dir, outdirOf(tool))).size }
}

export function measureColdBuild(tool, input) {
  for (const folder of [outdirOf(tool), tool.cache].filter(Boolean)) {
    rmSync(join(input.dir, folder), { recursive: true, force: true })
  }
  return measureBuild(tool, input)
}

/** The tools take turns, so that a slow minute of the machine falls on all alike. */
export async function measureBuilds(input, tools, { runs, record }) {
  for (let run = 0; run < runs; run++) {
    for (const tool of tools) {
      record(`${input.name}, cold`, tool, measureColdBuild(tool, input))
      if (!tool.isVolt) continue
      const check = (marker) => run === 0 && assertOutputRuns(input, join(input.dir, outdirOf(tool)), marker)
      await check()
      record(`${input.name}, nothing changed`, tool, measureBuild(tool, input))
      if (!input.edited) continue
      const marker = editMarker(input)
      record(`${input.name}, one file edited`, tool, measureBuild(tool, input))
      await check(marker)
    }
  }
}
