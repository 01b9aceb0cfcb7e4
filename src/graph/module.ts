import type { Diagnostic } from '../diagnostics/diagnostic.ts'
import type { MaybePromise } from '../pipeline/plugin.ts'
import type { Source } from '../pipeline/source.ts'
import type { Summary } from '../summary/summary.ts'

/** A module that was loaded, transformed and summarised. It never changes. */
export interface CompiledModule {
  id: string
  source: Source
  /** A digest of all that the summary was made from. */
  key: string
  summary: Summary
  /** Whether its default imports of CommonJS give `module.exports` whatever `__esModule` says. */
  nodeInterop: boolean
  warnings: Diagnostic[]
}

/** Turns ids into compiled modules, on worker threads once there are many. */
export interface Compiler {
  /** Loads the module afresh; it is parsed again only if its code changed. Throws a VoltError. */
  compile(id: string): MaybePromise<CompiledModule>
  /** Writes what is new to the disk cache. */
  save(): Promise<void>
  /** Takes the stamps of many files, on a worker if one is running. */
  stampsOf(paths: string[]): Promise<Float64Array>
  close(): Promise<void>
}
