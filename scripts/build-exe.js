// Writes the standalone executable to release/: `volt` for this platform, or `volt-<target>` for each --target.
import { mkdirSync, readdirSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'
import { parseArgs } from 'node:util'
import { targetsOf, writeChecksums, writeExecutable } from './exe/executables.js'
import { hostTarget } from './exe/targets.js'
import { repository } from './run.js'

const release = join(repository, 'release')
const { values } = parseArgs({ options: { target: { type: 'string', multiple: true } } })

mkdirSync(release, { recursive: true })
for (const target of targetsOf(values.target ?? [hostTarget()])) {
  const file = writeExecutable(target, join(release, values.target ? `volt-${target}` : 'volt'))
  console.log(`release/${basename(file)}  ${Math.round(statSync(file).size / 1e6)} MB`)
}
writeChecksums(
  release,
  readdirSync(release).filter((name) => name.startsWith('volt')),
)
