// The package's types, for editors in projects that have only the executable.
import { readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { parseSync } from 'oxc-parser'
import { repository } from '../run.js'

// They mention Node's types and those of Volt's own dependencies, which such a project need not have.
const UNCHECKED = '// @ts-nocheck\n'

function relativeImportsOf(code) {
  const specifiers = []
  JSON.stringify(parseSync('types.d.ts', code).program, (key, value) => {
    if (key === 'source' && value?.value?.startsWith('.')) specifiers.push(value.value)
    return value
  })
  return specifiers
}

export default function collect() {
  const files = {
    'package.json': JSON.stringify({
      name: '@types/volt',
      version: '0.0.0',
      type: 'module',
      types: 'src/index.d.ts',
      exports: { '.': { types: './src/index.d.ts' }, './client': { types: './client.d.ts' } },
    }),
    'client.d.ts': readFileSync(join(repository, 'client.d.ts'), 'utf8'),
  }
  const paths = new Set(['src/index.d.ts'])
  for (const path of paths) {
    const code = readFileSync(join(repository, 'lib', path), 'utf8')
    files[path] = UNCHECKED + code
    for (const specifier of relativeImportsOf(code))
      paths.add(posix.join(posix.dirname(path), specifier.replace(/\.[jt]s$/, '.d.ts')))
  }
  return files
}
