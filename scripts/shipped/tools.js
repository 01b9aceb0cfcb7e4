// The versions and checksums of the tools that Volt fetches for a project that lacks them: tools/<name>/.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { repository } from '../run.js'

export default function collect() {
  const paths = readdirSync(join(repository, 'tools')).flatMap((tool) => [
    `${tool}/package.json`,
    `${tool}/package-lock.json`,
  ])
  return Object.fromEntries(
    paths.map((path) => [path, readFileSync(join(repository, 'tools', path), 'utf8')]),
  )
}
