// npm installs all of the dev dependencies to prepare a package from Git.
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { checkInstalled, copySources, run } from './packed.js'

test('an install from a git URL builds and serves', async (t) => {
  const copy = await copySources()
  const identity = ['-c', 'user.name=Volt', '-c', 'user.email=volt@example.test']
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-qm', 'Copy']])
    await run('git', args, copy.dir)
  await checkInstalled(t, `git+${pathToFileURL(copy.dir)}`)
})
