import assert from 'node:assert/strict'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { get } from 'node:https'
import { createServer } from 'node:net'
import { test } from 'node:test'
import { createCertificate } from '../support/certificate.js'
import { createProject, waitFor } from '../support/project.js'
import { startVolt } from '../support/running.js'
import { ask, createTestServer, openSocket, runDev, serve } from './support.js'

test('a server knows whether it has TLS', async (t) => {
  const project = createProject({
    'index.html': '<script type="module" src="/main.js"></script>',
    'main.js': 'new Worker(new URL("./worker.js", import.meta.url))',
    'worker.js': '',
  })
  const plain = await serve(t, project)
  assert.ok((await ask(plain, '/@volt/worker/worker.js')).text.includes(`"${plain}@volt/`))

  const { cert: ca } = await createCertificate(project)
  project.write({
    'vite.config.js': `export default { server: { https: { key: 'key.pem', cert: 'ca.pem' } } }`,
  })
  const { url, stop } = await runDev(t, project)
  assert.match(url, /^https:/)
  const headers = { connection: 'upgrade', upgrade: 'h2c' }
  const [answer] = await once(get(`${url}@volt/worker/worker.js`, { ca, headers }), 'response')
  assert.ok((await answer.toArray()).join('').includes(`"${url}@volt/`))
  const socket = await openSocket(t, `${url}@volt/ws`, { ca })
  assert.match(await waitFor(() => socket.messages[0]), /hello/)
  await stop()

  project.remove('key.pem')
  assert.match((await project.volt(['dev', '--port', '0'])).stderr, /invalid-certificate.*server\.https/)
})

for (const address of ['127.0.0.1', '::1']) {
  test(`a port is taken for localhost if it is at ${address}`, async (t) => {
    const other = createServer().listen(0, address)
    if ((await once(other, 'listening').catch(() => 'none')) === 'none') return t.skip(`no ${address} here`)
    t.after(() => other.close())
    const { port } = other.address()
    const config = { server: { host: 'localhost', port } }
    const server = await createTestServer(t, createProject({ 'index.html': '' }), config)
    await assert.rejects(server.listen(), new RegExp(`Port ${port} is already in use`))
  })
}

test('the hot file goes however the server ends', { concurrency: 2 }, async (t) => {
  const signals = process.platform === 'win32' ? [] : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGUSR2']
  const endings = {
    ...Object.fromEntries(signals.map((signal) => [signal, (child) => child.kill(signal)])),
    'its input closes': (child) => child.stdin.end(),
    'a plugin exits': (_child, url) => ask(url, '/exit').catch(() => {}),
  }
  const run = ([name, end]) =>
    t.test(name, async (inner) => {
      const project = createProject({
        'main.js': '',
        'volt.config.js': `export default { entry: 'main.js', server: { hotFile: 'hot' },
          plugins: [{ name: 'exit', configureDev: ({ before }) => void before.push(() => process.exit(3)) }] }`,
      })
      const volt = startVolt(inner, project, ['dev', '--host', '127.0.0.1', '--port', '0'], { stdin: 'pipe' })
      await volt.printed(/Local/)
      await end(volt.child, project.read('hot'))
      await volt.exited
      assert.ok(!existsSync(project.path('hot')))
    })
  await Promise.all(Object.entries(endings).map(run))
})
