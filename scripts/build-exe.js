// Writes the standalone executable to release/: `volt` for this platform, or `volt-<target>` for each --target.
import { createHash } from 'node:crypto'
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { fetchAddons, fetchBun } from './exe/parts.js'
import { hostTarget, TARGETS } from './exe/targets.js'
import { repository, run } from './run.js'

const release = join(repository, 'release')
const { values } = parseArgs({ options: { target: { type: 'string', multiple: true } } })
const names = values.target?.flatMap((name) => (name === 'all' ? Object.keys(TARGETS) : name.split(',')))

const unknown = [hostTarget(), ...(names ?? [])].find((name) => !Object.hasOwn(TARGETS, name))
if (unknown) {
  console.error(`"${unknown}" is not a target. There are: ${Object.keys(TARGETS).join(', ')}, all.`)
  process.exit(2)
}

mkdirSync(release, { recursive: true })
if (names) for (const name of names) compile(name, `volt-${name}`)
else compile(hostTarget(), 'volt')
writeSums()

function compile(name, baseName) {
  const file = name.startsWith('windows') ? `${baseName}.exe` : baseName
  const job = {
    target: `bun-${name}`,
    runtime: fetchBun(name),
    addons: fetchAddons(name),
    outfile: join(release, file),
  }
  run(fetchBun(hostTarget()), ['scripts/exe/compile.js', JSON.stringify(job)])
  console.log(`release/${file}  ${Math.round(statSync(job.outfile).size / 1e6)} MB`)
}

function writeSums() {
  const files = readdirSync(release).filter((file) => file.startsWith('volt'))
  const sum = (file) =>
    createHash('sha256')
      .update(readFileSync(join(release, file)))
      .digest('hex')
  writeFileSync(
    join(release, 'SHA256SUMS'),
    files
      .sort()
      .map((file) => `${sum(file)}  ${file}\n`)
      .join(''),
  )
}
