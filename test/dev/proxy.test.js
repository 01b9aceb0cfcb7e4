import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createServer, get } from 'node:http'
import { test } from 'node:test'
import { WebSocketServer } from 'ws'
import { createProject, waitFor } from '../support/project.js'
import { ask, openSocket, runDev, serve, startBackend } from './support.js'

const raw = (head) => (request) => request.socket.end(`HTTP/1.1 ${head}\r\n\r\nok`)
const ANSWERS = {
  reason: raw('400 Email taken\r\nContent-Length: 2'),
  trailer: raw('200 OK\r\nTrailer: X-Sum\r\nContent-Length: 2'),
  download: raw('200 OK\r\nContent-Length: 2\r\nContent-Disposition: attachment; filename="résumé 日本.pdf"'),
  large: raw(`200 OK\r\nContent-Length: 2\r\nLink: ${'x'.repeat(20_000)}`),
  cut: raw('200 OK\r\nContent-Length: 100'),
  login: raw('200 OK\r\nContent-Length: 2\r\nSet-Cookie: id=1; Domain=api.example'),
}

async function echo(request, response) {
  const { url, headers } = request
  const answer = ANSWERS[url.split('/').pop()]
  if (answer) return answer(request)
  response.end(JSON.stringify({ url, headers, size: Buffer.concat(await request.toArray()).length }))
}

const seenAt = async (...args) => JSON.parse((await ask(...args)).text)
const forwarded = ({ headers }) => Object.keys(headers).filter((name) => name.startsWith('x-forwarded'))

test("a backend's answers pass as they are, however odd", async (t) => {
  let stream
  const backend = await startBackend(t, (request, response) => {
    if (request.url !== '/v1/events') return echo(request, response)
    stream = response.writeHead(200, { 'content-type': 'text/event-stream' })
    response.flushHeaders()
  })
  const url = await serve(t, createProject({ 'app.js': '' }), {
    entry: 'app.js',
    server: { proxy: `${backend.url}/v1` },
  })

  const seen = await seenAt(url, '/')
  assert.equal(seen.url, '/v1/')
  assert.equal(seen.headers['x-forwarded-proto'], 'http')
  assert.equal(seen.headers['x-forwarded-host'], new URL(url).host)
  assert.equal((await seenAt(url, '/up', { method: 'PUT', body: Buffer.alloc(5e6) })).size, 5e6)
  const offer = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' }
  assert.equal((await seenAt(url, '/java', { method: 'POST', headers: offer, body: 'four' })).size, 4)
  assert.equal((await ask(url, '/app.js', { headers: { ...offer, cookie: 'x'.repeat(20_000) } })).status, 200)

  assert.equal((await ask(url, '/reason')).reason, 'Email taken')
  for (const path of ['/trailer', '/large'])
    assert.equal((await ask(url, path, { maxHeaderSize: 1e5 })).text, 'ok')
  const { headers } = await ask(url, '/download')
  assert.match(Buffer.from(headers['content-disposition'], 'latin1').toString(), /"résumé 日本\.pdf"/)
  await assert.rejects(fetch(`${url}cut`).then((response) => response.text()))

  const [events] = await once(get(`${url}events`), 'response')
  stream.write('data: 1\n\n')
  assert.equal(String(await once(events, 'data')), 'data: 1\n\n')
  events.destroy()
  await once(stream, 'close')
})

test('a target may be an IPv6 address', async (t) => {
  const backend = createServer(echo).listen(0, '::1')
  if ((await once(backend, 'listening').catch(() => 'none')) === 'none')
    return t.skip('no IPv6 loopback here')
  t.after(() => backend.close())
  const proxy = { '/api': { target: `http://[::1]:${backend.address().port}`, changeOrigin: true } }
  const url = await serve(t, createProject({ 'index.html': '' }), { server: { proxy } })
  assert.equal((await seenAt(url, '/api')).headers.host, `[::1]:${backend.address().port}`)
})

for (const command of ['dev', 'preview']) {
  test(`volt ${command} takes a Vite config's bypass, configure and http-proxy options`, async (t) => {
    const backend = await startBackend(t, echo)
    new WebSocketServer({ server: backend }).on('connection', (socket, { headers }) => {
      socket.send(`${headers.origin} ${headers['x-token']}`)
    })
    const broken = await startBackend(t, (request) => request.socket.destroy())
    const project = createProject({
      'index.html': '',
      'public/local.txt': 'local',
      'dist/local.txt': 'local',
      'vite.config.js': `const target = '${backend.url}'
      export default { server: { proxy: {
        '/plain': target,
        '/xfwd': { target, xfwd: true, cookieDomainRewrite: '', auth: 'a:b' },
        '/unset': { target: process.env.NO_SUCH_BACKEND },
        '/bypass': { target, async bypass({ url }, response) {
          if (url.endsWith('own')) response.end('own')
          if (url.endsWith('throw')) throw new Error('Bad bypass')
          return { '/bypass/file': '/local.txt', '/bypass/none': false }[url]
        } },
        '/hooked': { target, ws: true, rewriteWsOrigin: true, configure(proxy) {
          for (const event of ['proxyReq', 'proxyReqWs']) proxy.on(event, (outgoing) => outgoing.setHeader('x-token', 't'))
          proxy.on('proxyRes', () => { throw new Error('Bad listener') })
          proxy.on('proxyRes', (answer) => (answer.headers['x-seen'] = 'yes'))
        } },
        '/handled': { target: '${broken.url}', configure: (proxy) => proxy.on('error', (_, __, response) => response.end('handled')) },
        '/down': '${broken.url}',
      } } }`,
    })
    const { url, printed } = await runDev(t, project, 0, command)
    const plain = await seenAt(url, '/plain')
    assert.deepEqual([plain.headers.host, forwarded(plain)], [new URL(backend.url).host, []])
    const { headers } = await seenAt(url, '/xfwd')
    assert.deepEqual([headers['x-forwarded-proto'], headers.authorization], ['http', 'Basic YTpi'])
    assert.deepEqual((await ask(url, '/xfwd/login')).headers['set-cookie'], ['id=1'])
    assert.match((await ask(url, '/unset')).text, /target "undefined" is not a URL/)

    assert.equal((await seenAt(url, '/bypass/on')).url, '/bypass/on')
    assert.equal((await ask(url, '/bypass/file')).text, 'local')
    assert.equal((await ask(url, '/bypass/own')).text, 'own')
    assert.equal((await ask(url, '/bypass/none')).status, 404)
    assert.match((await ask(url, '/bypass/throw')).text, /\[proxy \/bypass\] Bad bypass/)

    const hooked = await ask(url, '/hooked')
    assert.deepEqual([JSON.parse(hooked.text).headers['x-token'], hooked.headers['x-seen']], ['t', 'yes'])
    await printed(/\[proxy \/hooked\] Bad listener\s+vite\.config\.js:\d+/)
    const socket = await openSocket(t, `${url}hooked`, { origin: url.slice(0, -1) })
    assert.equal(await waitFor(() => socket.messages[0]), `${backend.url} t`)
    assert.equal((await ask(url, '/handled')).text, 'handled')
    assert.equal(await openSocket(t, `${url}down`), 502)
  })
}
