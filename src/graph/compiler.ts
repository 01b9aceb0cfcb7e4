import { VoltError } from '../diagnostics/diagnostic.ts'
import { extensionOf, isFileId, isInPackage, portableId, withoutQuery } from '../files/paths.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { MaybePromise } from '../pipeline/plugin.ts'
import type { Source } from '../pipeline/source.ts'
import type { TsOptions } from '../resolve/resolution.ts'
import type { ScriptJob, ScriptResult } from '../script/compile-script.ts'
import { scriptOptionsOf } from '../script/options.ts'
import { diagnosticOf } from '../script/oxc-problems.ts'
import { sourceTypeOf } from '../script/transpile.ts'
import { createCompilePool } from './compile-pool.ts'
import { isHelperModule, loadHelper } from './helper-modules.ts'
import { locateInModule, locateInSource } from './locate.ts'
import type { CompiledModule, Compiler } from './module.ts'

const NO_TS_OPTIONS: TsOptions = {}

function jobOf({ config, resolver }: Pipeline, source: Source, nodeInterop: boolean): ScriptJob {
  const { id, code, loader } = source
  const file = withoutQuery(id)
  const isPackage = isInPackage(id)
  const sourceType = sourceTypeOf(id)
  const isCommonJs = (isPackage && !nodeInterop) || extensionOf(id) === '.cjs' || extensionOf(id) === '.cts'
  return {
    name: loader.endsWith('x') && !config.production ? portableId(config.root, file) : '',
    code,
    loader,
    sourceType,
    tsOptions: loader !== 'js' && isFileId(id) ? resolver.tsOptions(file) : NO_TS_OPTIONS,
    refresh: source.refresh === true,
    scriptFormat: sourceType === 'module' ? 'esm' : isCommonJs ? 'cjs' : 'either',
    checksScopes: !isPackage,
  }
}

function moduleOf(source: Source, nodeInterop: boolean, result: ScriptResult): CompiledModule {
  const { summary, sourceProblems, summaryProblems } = result
  let diagnostics = source.warnings
  if (sourceProblems.length + summaryProblems.length > 0) {
    // Nobody can act on a warning about a package's code, or about Volt's.
    const isOwn = !isInPackage(source.id) && !isHelperModule(source.id)
    diagnostics = diagnostics.concat(
      [
        ...sourceProblems.map((problem) =>
          diagnosticOf(problem, locateInSource(source, problem.start, problem.end)),
        ),
        ...summaryProblems.map((problem) =>
          diagnosticOf(problem, locateInModule({ source, summary: summary! }, problem.start, problem.end)),
        ),
      ].filter(({ severity, code }) => isOwn || severity === 'error' || code === 'direct-eval'),
    )
  }
  const errors = diagnostics.filter(({ severity }) => severity === 'error')
  if (!summary || errors.length > 0) throw new VoltError(errors)
  return { id: source.id, source, summary, nodeInterop, warnings: diagnostics }
}

export function createCompiler(pipeline: Pipeline): Compiler {
  const pool = createCompilePool(scriptOptionsOf(pipeline.config))

  function compileSource(source: Source): MaybePromise<CompiledModule> {
    const nodeInterop = isFileId(source.id) && pipeline.resolver.followsNodeInterop(withoutQuery(source.id))
    const result = pool.compile(jobOf(pipeline, source, nodeInterop))
    if (result instanceof Promise) return result.then((done) => moduleOf(source, nodeInterop, done))
    return moduleOf(source, nodeInterop, result)
  }

  return {
    compile(id) {
      const source = isHelperModule(id) ? loadHelper(id) : pipeline.load(id)
      return source instanceof Promise ? source.then(compileSource) : compileSource(source)
    },
    save: () => Promise.resolve(),
    close: pool.close,
  }
}
