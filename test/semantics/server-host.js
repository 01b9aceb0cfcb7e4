// Run by `volt exec`. Loads each job's entries through a dev server's `loadModule`, and answers with what they printed.
import { connect } from 'node:net'
import { createInterface } from 'node:readline'
import { createDevServer } from 'volt'
import { runAndCollect } from './program-host.js'

const socket = connect(Number(process.argv[2]), '127.0.0.1')
createInterface({ input: socket }).on('line', async (line) => {
  const { config, entries } = JSON.parse(line)
  const server = await createDevServer({ ...config, cache: false }, { silent: true, watch: false })
  socket.unref()
  const lines = await runAndCollect(entries, async (entry) => ({ ...(await server.loadModule(entry)) }))
  socket.ref()
  await server.close()
  socket.write(`${JSON.stringify(lines)}\n`)
})
