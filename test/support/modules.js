// Looks at single modules inside the Volt under test, as a plugin can: through `this.load` and `this.resolve`.
import { inVolt } from './in-volt.js'
import { createProject } from './project.js'

/**
 * Opens a project inside Volt, and gives what `job(context, ...args)` makes of a plugin's `this` at `buildStart`.
 * Nothing is built or written. `plugins` come after those of the config.
 */
export function inPluginContext({ command = 'build', plugins = [], ...config }, job, ...args) {
  return inVolt(startAndAsk, command, { cache: false, ...config }, plugins, job, args)
}

async function startAndAsk(command, config, plugins, job, args) {
  let outcome
  const asker = {
    name: 'asker',
    enforce: 'post',
    async buildStart() {
      outcome = (async () => job(this, ...args))()
      await outcome.catch(() => {})
      if (command === 'build') throw new Error('Enough')
    },
  }
  const all = { ...config, plugins: [...plugins, asker] }
  try {
    if (command === 'build') await volt.build(all)
    else await (await volt.createDevServer(all, { silent: true })).close()
  } catch (error) {
    if (!outcome) throw error
  }
  return outcome ?? assert.fail('buildStart was not called')
}

/** Sees each module last. With its filter it takes TypeScript as it is, and so changes nothing. */
const observer = {
  name: 'observer',
  enforce: 'post',
  transform: {
    order: 'post',
    filter: { loader: ['js', 'jsx', 'ts', 'tsx'] },
    handler(code, _id, { moduleType: loader }) {
      const seen = { loader, map: this.getCombinedSourcemap(), watchFiles: this.getWatchFiles() }
      return { code, map: null, meta: { seen } }
    },
  },
}

/**
 * A project of `files`. `load(file)` gives a module's `code`, `loader`, `map` and `watchFiles` after every hook,
 * and `resolve(specifier)` what an import in main.js leads to. Each call opens the project afresh.
 */
export function openModules(files, { plugins = [], ...inline } = {}, { command, ...where } = {}) {
  const project = createProject({ 'main.js': '', ...files }, where)
  const config = { command, cwd: project.dir, entry: 'main.js', ...inline, plugins: [plugins, observer] }
  async function load(context, id) {
    const { code, meta } = await context.load({ id })
    return { code, ...meta.seen }
  }
  const resolve = (context, ...request) => context.resolve(...request)
  return {
    project,
    load: (file) => inPluginContext(config, load, file.startsWith('\0') ? file : project.path(file)),
    resolve: (specifier) => inPluginContext(config, resolve, specifier, project.path('main.js')),
  }
}
