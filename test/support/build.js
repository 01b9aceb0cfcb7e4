import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join, sep } from 'node:path'
import { runBuild } from '../../lib/src/build/build.js'
import { openProject } from '../../lib/src/project/open-project.js'

/** Builds a project in this process, with `config` in place of a config file and no cache. */
export async function buildProject(project, config) {
  return runBuild(await openProject({ command: 'build', cwd: project.dir, inline: config, cache: false }))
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
