// The small scripts that name a module's packs: one that starts an entry, and one for a lazy import.
import type { Delivery } from '../../../client/dev/protocol.ts'
import type { Diagnostic } from '../../base/diagnostics/diagnostic.ts'
import { accessOf, exportNameOf } from '../../compile/print/names.ts'
import { exportNamesOf, openStarsOf, originsOf } from '../../graph/exports.ts'
import { closureOf, type DevModule, hasTopLevelAwait } from '../dev-module.ts'
import { problemsOf } from '../log.ts'
import type { Session } from '../session.ts'
import { type Pack, packPath } from './packs.ts'

export interface Script {
  code: string
  packs: Pack[]
}

const quote = JSON.stringify

function fromClause({ id, external }: DevModule): string {
  return `from ${quote(id)}${external!.attributes && ` with ${external!.attributes}`};`
}

/** `code` is import statements, and `expression` the `Delivery`. */
function printDelivery(
  session: Session,
  root: DevModule,
  errors: Diagnostic[],
  loaded: string[],
): Script & { expression: string; isAsync: boolean } {
  const { config } = session
  const closure = errors.length > 0 ? [] : closureOf([root])
  const externals = closure.filter(({ external }) => external)
  const packs = session.packs.cover(
    closure.flatMap(({ factory }) => factory ?? []),
    loaded,
  )
  const isAsync = hasTopLevelAwait(closure)

  const imports = packs.map(
    (pack, index) => `import pack${index} from ${quote(config.server.prefix + packPath(pack).slice(1))};`,
  )
  const values = externals.map((module, index) => {
    const { external } = module
    if (external!.global) return `() => globalThis${external!.global.split('.').map(accessOf).join('')}`
    imports.push(`import * as external${index} ${fromClause(module)}`)
    return `() => external${index}`
  })
  const data: Omit<Delivery, 'packs' | 'values'> = {
    id: root.path,
    session: session.id,
    revision: session.revision,
    isAsync,
    externals: externals.map(({ path, external }) => ({
      id: path,
      kind: external!.global ? 'commonjs' : 'native',
    })),
    errors: problemsOf(errors, config.projectDir),
  }
  const packList = packs.map((_, index) => `pack${index}`).join(', ')
  const expression = `{ ${quote(data).slice(1, -1)}, packs: [${packList}], values: [${values.join(', ')}] }`
  return { code: imports.map((line) => `${line}\n`).join(''), packs, expression, isAsync }
}

export function lazyScript(
  session: Session,
  root: DevModule,
  errors: Diagnostic[],
  loaded: string[],
): Script {
  const { code, packs, expression } = printDelivery(session, root, errors, loaded)
  return { code: `${code}export default ${expression};\n`, packs }
}

/** A real ES module with the entry's exports, which the runtime keeps up to date. */
export function entryScript(session: Session, root: DevModule, errors: Diagnostic[]): Script {
  const { code, packs, expression, isAsync } = printDelivery(session, root, errors, [])
  // A re-exported type leads to no declaration, and an ambiguous name to two.
  const isValue = (name: string): boolean => originsOf(root, name).length === 1
  const names = root.summary.format === 'esm' ? exportNamesOf(root).filter(isValue) : ['default']
  const lines = [`import { start } from ${quote(`${session.config.server.prefix}@volt/client`)};\n${code}`]
  for (const source of openStarsOf(root)) {
    if (source.external && !source.external.global) lines.push(`export * ${fromClause(source)}`)
  }
  let mirror = ''
  if (names.length > 0) {
    lines.push(`let ${names.map((_, index) => `export${index}`).join(', ')};`)
    lines.push(
      `export { ${names.map((name, index) => `export${index} as ${exportNameOf(name)}`).join(', ')} };`,
    )
    const copies = names.map((name, index) => `export${index} = exports${accessOf(name)};`)
    mirror = `, (exports) => { ${copies.join(' ')} }`
  }
  lines.push(`${isAsync ? 'await ' : ''}start(${expression}${mirror});\n`)
  return { code: lines.join('\n'), packs }
}
