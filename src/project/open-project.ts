import { builtinPlugins } from '../../plugins/index.ts'
import { fail } from '../diagnostics/diagnostic.ts'
import { relativePath } from '../files/paths.ts'
import { createPipeline } from '../pipeline/create-pipeline.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import { loadProject, type ProjectOptions } from './load-project.ts'

/** Loads the config and sets up the plugins. Each call reads everything afresh. */
export async function openProject(options: ProjectOptions): Promise<Pipeline> {
  const { config, attach } = await loadProject(options)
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
  const pipeline = createPipeline(config, builtinPlugins(config))
  attach?.(pipeline)
  return pipeline
}
