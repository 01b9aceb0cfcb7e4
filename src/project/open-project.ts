import { fail } from '../base/diagnostics/diagnostic.ts'
import { relativePath } from '../base/files/paths.ts'
import { pipelineOf } from '../builtin-plugins.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import { loadProject, type ProjectOptions } from './load-project.ts'

/** Loads the config and sets up the plugins. Each call reads everything afresh. */
export async function openProject(options: ProjectOptions): Promise<Pipeline> {
  const project = await loadProject(options)
  const { config } = project
  // A plugin may still emit a chunk of its own.
  const mayEmit = config.plugins.some(({ name, buildStart }) => buildStart && !name?.startsWith('vite:'))
  if (config.command === 'build' && config.entries.length === 0 && !mayEmit) {
    fail(
      'no-entry',
      `There is nothing to build: ${relativePath(config.projectDir, `${config.root}/index.html`)} does not exist`,
      {
        notes: [
          'Name a script, a stylesheet or a page with --entry, or with `entry` in volt.config.ts.',
          'To start a new project, run `volt init`.',
        ],
      },
    )
  }
  return pipelineOf(project)
}
