// A file that has imports, but exports through `module.exports`, is CommonJS. TypeScript's `export =` makes
// such files. Their imports become calls of `require`, as TypeScript and Babel would have made them.
import type { ImportDeclaration } from 'oxc-parser'
import { addImportSite } from './references.ts'
import { type Body, declareInner } from './scopes.ts'
import { replaceRange, type Walk } from './walk-state.ts'

const DEFAULT_OF_M = 'm && m.__esModule && "default" in m ? m.default : m'

export function declareImported(walk: Walk, body: Body): void {
  for (const node of body) {
    if (node.type === 'ImportDeclaration')
      for (const { local } of node.specifiers) declareInner(walk, local.name)
  }
}

/** `import a, { b } from 'c'` becomes `var [a, b] = ((m) => [defaultOf(m), m.b])(require('c'))`. */
export function rewriteImport(walk: Walk, { specifiers, source, start, end }: ImportDeclaration): void {
  const targets: string[] = []
  const values: string[] = []
  for (const specifier of specifiers) {
    const imported = specifier.type === 'ImportSpecifier' ? specifier.imported : undefined
    const name = imported?.type === 'Identifier' ? imported.name : imported?.value
    targets.push(specifier.local.name)
    if (specifier.type === 'ImportDefaultSpecifier' || name === 'default') values.push(DEFAULT_OF_M)
    else values.push(name === undefined ? 'm' : `m[${JSON.stringify(name)}]`)
  }
  replaceRange(walk, start, source.start, `var [${targets.join(', ')}] = ((m) => [${values.join(', ')}])(`)
  addImportSite(walk, 'require', source, source.value, source)
  replaceRange(walk, source.end, end, ');')
}
