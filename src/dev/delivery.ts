// The small scripts that name a module's packs: one that starts an entry, and one for a lazy import.
import type { Delivery } from '../../client/dev/protocol.ts'
import type { Diagnostic } from '../diagnostics/diagnostic.ts'
import { accessOf, exportNameOf } from '../print/names.ts'
import { closureOf, type DevModule, type External } from './dev-module.ts'
import { esSummaryOf, exportNamesOf, originsOf } from './exports.ts'
import { problemsOf } from './log.ts'
import { type Pack, packPath } from './packs.ts'
import type { Site } from './site.ts'

export interface Script {
  code: string
  packs: Pack[]
}

const quote = JSON.stringify

function importOf({ specifier, attributes }: External): string {
  return `from ${quote(specifier)}${attributes && ` with ${attributes}`};`
}

/** `code` is import statements, and `expression` the `Delivery`. */
function printDelivery(
  site: Site,
  root: DevModule,
  errors: Diagnostic[],
  loaded: string[],
): Script & { expression: string; isAsync: boolean } {
  const { config, graph } = site
  const closure = errors.length > 0 ? [] : closureOf([root])
  const externals = closure.filter(({ external }) => external)
  const packs = site.packs.cover(
    closure.flatMap(({ factory }) => factory ?? []),
    loaded,
  )
  const isAsync = closure.some((module) => esSummaryOf(module)?.hasTopLevelAwait)

  const imports = packs.map(
    (pack, index) => `import pack${index} from ${quote(config.server.prefix + packPath(pack).slice(1))};`,
  )
  const values = externals.map(({ external }, index) => {
    if (external!.global) return `() => globalThis${external!.global.split('.').map(accessOf).join('')}`
    imports.push(`import * as external${index} ${importOf(external!)}`)
    return `() => external${index}`
  })
  const data: Omit<Delivery, 'packs' | 'values'> = {
    id: root.path,
    session: site.session,
    revision: graph.revision,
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

export function lazyScript(site: Site, root: DevModule, errors: Diagnostic[], loaded: string[]): Script {
  const { code, packs, expression } = printDelivery(site, root, errors, loaded)
  return { code: `${code}export default ${expression};\n`, packs }
}

/** A real ES module with the entry's exports, which the runtime keeps up to date. */
export function entryScript(site: Site, root: DevModule, errors: Diagnostic[]): Script {
  const { code, packs, expression, isAsync } = printDelivery(site, root, errors, [])
  // A re-exported type leads to no binding.
  const isValue = (name: string): boolean =>
    !esSummaryOf(root) ||
    Boolean(root.stars?.open.length) ||
    originsOf(root.stars?.providers.get(name) ?? root, name).size > 0
  const names = exportNamesOf(root).filter(isValue)
  const lines = [`import { start } from ${quote(`${site.config.server.prefix}@volt/client`)};\n${code}`]
  for (const { external } of root.stars?.open ?? []) {
    if (external && !external.global) lines.push(`export * ${importOf(external)}`)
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
