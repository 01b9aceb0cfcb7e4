// For the unit tests of what one pipeline keeps from one compilation to the next, which no output shows.
import { builtinPlugins } from '../../lib/src/builtin-plugins.js'
import { resolveConfig } from '../../lib/src/config/resolve-config.js'
import { renderStyles } from '../../lib/src/css/render-styles.js'
import { createPipeline } from '../../lib/src/pipeline/create-pipeline.js'
import { createProject } from '../support/project.js'

export async function openPipeline(files, { isolated, command = 'build', ...user } = {}) {
  const project = createProject(files, { isolated })
  const config = await resolveConfig(user, { command, projectDir: project.dir })
  const pipeline = createPipeline(config, builtinPlugins(config))

  async function compile(file) {
    pipeline.resolver.invalidate()
    const source = await pipeline.load(project.path(file))
    const { code } = await renderStyles([source.style], {
      config,
      minify: true,
      sourcemap: false,
      fileUrl: String,
    })
    return { source, css: code }
  }

  return { project, compile }
}
