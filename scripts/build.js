// Compiles the package into lib/, packs each group of scripts/shipped/ into lib/shipped/, and bundles the CLI.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { repository, succeeds, tool } from './run.js'

rmSync(join(repository, 'lib'), { recursive: true, force: true })
for (const project of ['.', 'client']) {
  // tsc writes its output in spite of type errors, so the rest is still worth building.
  if (!succeeds(process.execPath, [tool('typescript', 'tsc'), '-p', project])) process.exitCode = 1
}

// The helpers come first because other groups are bundled by Volt, which needs them.
const groups = new Set(['helpers.js', ...readdirSync(join(repository, 'scripts/shipped'))])
mkdirSync(join(repository, 'lib/shipped'), { recursive: true })
for (const group of groups) {
  const { default: collect } = await import(`./shipped/${group}`)
  const files = JSON.stringify(await collect())
  writeFileSync(join(repository, 'lib/shipped', group), `export default ${files}\n`)
}
await import('./bundle-cli.js')
