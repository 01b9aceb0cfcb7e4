import { fail } from '../base/diagnostics/diagnostic.ts'
import { relativePath } from '../base/files/paths.ts'
import { pipelinesOf } from '../builtin-plugins.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import { type LoadedProject, loadProjects, type ProjectOptions } from './load-project.ts'

/** Loads the config and sets up the plugins, once for each build that it asks for. Each call reads everything afresh. */
export async function openProjects(options: ProjectOptions): Promise<Pipeline[]> {
  return pipelinesOf((await loadProjects(options)).map(checkEntries))
}

export async function openProject(options: ProjectOptions): Promise<Pipeline> {
  return (await openProjects(options))[0]
}

function checkEntries(project: LoadedProject): LoadedProject {
  const { config } = project
  // A plugin may still emit a chunk of its own.
  const mayEmit = config.plugins.some(({ name, buildStart }) => buildStart && !name?.startsWith('vite:'))
  if (config.command === 'build' && config.entries.length === 0 && !mayEmit) {
    fail(
      'no-entry',
      config.platform.isServer
        ? 'There is nothing to build: a build for a server needs an entry'
        : `There is nothing to build: ${relativePath(config.projectDir, `${config.root}/index.html`)} does not exist`,
      {
        notes: [
          'Name a script, a stylesheet or a page with --entry, or with `entry` in volt.config.ts.',
          'To start a new project, run `volt init`.',
        ],
      },
    )
  }
  return project
}
