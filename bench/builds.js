import { execFileSync } from 'node:child_process'
import { readdirSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { assertOutputRuns } from './checks.js'
import { editMarker } from './inputs/inputs.js'
import { bunProgram } from './tools.js'

const meter = fileURLToPath(new URL('./meter.js', import.meta.url))
export const outdirOf = (tool) => `dist-${tool.name.toLowerCase().replaceAll(' ', '-')}`

/** The time, peak memory and output size of one whole process. */
function measureBuild(tool, input) {
  const command = tool.build(input, outdirOf(tool))
  const cost = JSON.parse(
    execFileSync(bunProgram(), [meter, ...command], { cwd: input.dir, encoding: 'utf8' }),
  )
  const outdir = join(input.dir, outdirOf(tool))
  const shipped = readdirSync(outdir, { recursive: true }).filter((file) => /\.(js|css)$/.test(file))
  return { ...cost, size: shipped.reduce((total, file) => total + statSync(join(outdir, file)).size, 0) }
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
