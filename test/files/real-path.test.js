import assert from 'node:assert/strict'
import { realpathSync, symlinkSync } from 'node:fs'
import { test } from 'node:test'
import { realPath } from '../../lib/src/base/files/real-path.js'
import { createProject } from '../support/project.js'

test('links are followed on a disk whose driver cannot tell real paths', (t) => {
  const project = createProject({ 'file.js': '' })
  symlinkSync('file.js', project.path('link.js'))
  t.mock.method(realpathSync, 'native', () => {
    throw Object.assign(new Error('illegal operation on a directory'), { code: 'EISDIR' })
  })
  assert.equal(realPath(project.path('link.js')), project.path('file.js'))
})

test('a network share keeps its drive letter', (t) => {
  t.mock.method(realpathSync, 'native', (path) =>
    path
      .replace(/^n:/, '//server/share')
      .replace('/link', '/../../other/share')
      .replace(/.*\.\./, '/'),
  )
  assert.deepEqual(['n:/app/main.js', 'n:/link/a.js'].map(realPath), ['N:/app/main.js', '//other/share/a.js'])
})
