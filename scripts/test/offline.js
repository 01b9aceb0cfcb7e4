// Loaded into each test file of the fast suite: a connection to anywhere but this machine throws.
import { Socket } from 'node:net'

const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|::1)$/
const { connect } = Socket.prototype

Socket.prototype.connect = function (...args) {
  // `net.connect` passes its arguments on as one array.
  const [first, second] = args.flat()
  const host = typeof first === 'object' ? !first.path && first.host : typeof second === 'string' && second
  if (host && !LOOPBACK.test(host))
    throw new Error(`A test of \`npm run test:fast\` may not connect to ${host}`)
  return connect.apply(this, args)
}
