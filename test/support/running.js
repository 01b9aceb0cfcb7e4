import { spawn } from 'node:child_process'
import { waitFor } from './project.js'
import { voltCommand } from './runtime.js'

/** Starts a long-running command of Volt's, which ends with test `t` at the latest. */
export function startVolt(t, project, args, { stdin = 'ignore', env } = {}) {
  const child = spawn(...voltCommand(args), {
    cwd: project.dir,
    env: { ...process.env, NO_COLOR: '1', NODE_TEST_CONTEXT: undefined, ...env },
    stdio: [stdin, 'pipe', 'pipe'],
  })
  t.after(() => child.kill('SIGKILL'))
  let output = ''
  let seen = 0
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text) => (output += text))
  return {
    child,
    exited: new Promise((resolve) => child.on('close', resolve)),
    /** Waits for output that matches, after that which the last call matched. */
    async printed(pattern) {
      const match = await waitFor(() => pattern.exec(output.slice(seen)), pattern, 30_000).catch((error) => {
        throw new Error(`${error.message} in:\n${output}`)
      })
      seen += match.index + match[0].length
      return match
    },
  }
}
