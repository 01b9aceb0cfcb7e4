import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join, sep } from 'node:path'
import { build } from './api.js'

/** Builds a project through the API, with `config` in place of a config file and no cache. */
export function buildProject(project, config = { configFile: true }) {
  return build({ cwd: project.dir, cache: false, ...config })
}

/** The text of every file below `folder`, by its path there. */
export function readOutput(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) =>
    statSync(join(folder, path)).isFile(),
  )
  return Object.fromEntries(
    paths.sort().map((path) => [path.replaceAll(sep, '/'), readFileSync(join(folder, path), 'utf8')]),
  )
}
