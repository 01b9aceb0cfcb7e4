import assert from 'node:assert/strict'
import { test } from 'node:test'
import { NO_NODE } from '../support/no-node.js'
import { createProject } from '../support/project.js'

test("a script's file gets Volt for `vite` also behind Node's usual flags", async () => {
  const scripts = { a: 'node --max-old-space-size=4096 --no-warnings --env-file .env tool.mjs last' }
  const project = createProject(
    {
      'package.json': JSON.stringify({ scripts }),
      '.env': 'FROM_FILE=file\nFROM_BOTH=file',
      'tool.mjs': `import { mergeConfig } from 'vite'
        console.log(typeof mergeConfig, process.env.FROM_FILE, process.env.FROM_BOTH, process.argv[2])`,
    },
    { isolated: true },
  )
  const { stdout, stderr } = await project.volt(['run', 'a'], { env: { ...NO_NODE, FROM_BOTH: 'shell' } })
  assert.match(stdout, /^function file shell last$/m, stderr)
})
