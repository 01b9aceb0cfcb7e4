// The package's API, run inside the Volt under test. Hooks in a config travel as `inVolt` describes.
import { inVolt } from './in-volt.js'

const remote =
  (name) =>
  (...args) =>
    inVolt((member, list) => volt[member](...list), name, args)

export const build = remote('build')
export const buildTailwind = remote('buildTailwind')
export const bundle = remote('bundle')
export const compile = remote('compile')

/** Has `url`, `listen` and `close`. To mount a server in another or to read its config, use `inVolt`. */
export async function createDevServer(config, options) {
  const { listen, close } = await inVolt(
    async (...args) => {
      const created = await volt.createDevServer(...args)
      return { listen: async (port) => (await created.listen(port)).url, close: created.close }
    },
    config,
    options,
  )
  const server = { close, listen: async (port) => Object.assign(server, { url: await listen(port) }) }
  return server
}
