import { readdirSync, symlinkSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { repository } from '../support/project.js'
import { checkInstalled, copySources, run } from './packed.js'

test('the tarball of npm pack builds and serves', async (t) => {
  const copy = await copySources()
  // With an old lockfile, set-up leaves the linked node_modules alone.
  utimesSync(copy.path('package-lock.json'), 0, 0)
  symlinkSync(join(repository, 'node_modules'), copy.path('node_modules'), 'junction')
  await run('npm', ['pack'], copy.dir)
  await checkInstalled(t, copy.path(readdirSync(copy.dir).find((file) => file.endsWith('.tgz'))))
})
