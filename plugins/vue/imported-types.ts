// `defineProps<Props>()` makes Vue read the files that types come from. It asks TypeScript to find
// those that are not relative; Volt answers in its place, so a project needs no `typescript` package.
import { existsSync, statSync } from 'node:fs'
import type * as Vue from 'vue-next/compiler-sfc'
import type { PluginContext, SyncResolve } from '../../src/index.ts'
import { isInPackage, readText, toPosix } from '../kit.ts'
import type { Sfc } from './component.ts'

export interface TypeFiles {
  /** Lets `compile` read types, and watches each file that its outcome may depend on. */
  use<Result>(sfc: Sfc, context: PluginContext, compile: (fs: FileSystem) => Result): Promise<Result>
  /** Makes Vue read every file again. */
  forget(): void
}

type FileSystem = NonNullable<Vue.SFCScriptCompileOptions['fs']>

/** Vue keeps the types that it has read for as long as the process lives, so this lasts as long. */
const consulted = new Map<string, Sfc>()
let findTypes: (specifier: string, importer: string) => string | undefined

const typescriptStandIn = {
  findConfigFile: (): undefined => undefined,
  resolveModuleName(specifier: string, importer: string): object {
    const resolvedFileName = findTypes(specifier, importer)
    return { resolvedModule: resolvedFileName && { resolvedFileName } }
  },
}

function forget(): void {
  for (const [file, sfc] of consulted) sfc.invalidateTypeCache(file)
  consulted.clear()
}

export function createTypeFiles(): TypeFiles {
  forget()
  return {
    forget,
    use(sfc, context, compile) {
      let runs = 0
      return context.withSyncResolve((resolve) => {
        // Vue remembers where the imports of the last run led.
        if (runs++ > 0) forget()
        findTypes = (specifier, importer) => findDeclarations(resolve, specifier, importer)
        return compileWithTypes(sfc, context.addWatchFile, compile)
      })
    },
  }
}

function compileWithTypes<Result>(
  sfc: Sfc,
  watch: (file: string) => void,
  compile: (fs: FileSystem) => Result,
): Result {
  // Vue 3.2 reads no types from other files.
  sfc.registerTS?.(() => typescriptStandIn as never)
  let didRead = false
  const consult = (file: string): string => {
    didRead = true
    consulted.set(toPosix(file), sfc)
    return file
  }
  try {
    const result = compile({
      fileExists: (file) => statSync(consult(file), { throwIfNoEntry: false })?.isFile() ?? false,
      readFile: (file) => (existsSync(consult(file)) ? readText(file) : undefined),
    })
    const { deps = [] } = result as { deps?: string[] }
    deps.forEach(consult)
    deps.forEach(watch)
    return result
  } finally {
    // What Vue remembers of one file may have come from others, and it does not say which.
    if (didRead) for (const file of consulted.keys()) if (!isInPackage(file)) watch(file)
  }
}

function findDeclarations(resolve: SyncResolve, specifier: string, importer: string): string | undefined {
  const typesPackage = `@types/${specifier.replace(/^@([^/]+)\//, '$1__')}`
  for (const candidate of [specifier, typesPackage]) {
    const file = resolve(candidate, importer, 'types')?.replace(/\.([cm]?)js$/, '.d.$1ts')
    if (file && existsSync(file)) return file
  }
  return undefined
}
