// What `vite` exports for parsing and compiling a script, all of it done with OXC.
import type { Program } from 'oxc-parser'
import type { TransformOptions } from 'oxc-transform'
import { errorOf, VoltError } from '../../base/diagnostics/diagnostic.ts'
import { extensionOf, withoutQuery } from '../../base/files/paths.ts'
import { composeMaps } from '../../base/sourcemap/compose.ts'
import type { SourceMap } from '../../base/sourcemap/source-map.ts'
import { repairsFor, runRepairs } from '../../compile/transform/repairs/repair.ts'
import { firstStage } from '../../compile/transform/stage.ts'
import { loweringOf } from '../../compile/transform/target.ts'
import type { ScriptLoader } from '../../pipeline/source.ts'
import { diagnosticsIn } from '../../syntax/oxc-problems.ts'
import { parseScript } from '../../syntax/parse.ts'
import { optionAt } from '../merge-config.ts'
import { jsxFromEsbuild } from '../options/script-options.ts'
import type { Options } from '../vite-config.ts'

interface Transformed {
  code: string
  map?: SourceMap
  warnings: unknown[]
}

export function parseAst(
  code: string,
  options?: { lang?: ScriptLoader; jsx?: boolean } | null,
  file = 'module',
): Program {
  return parseScript(file, code, options?.lang ?? (options?.jsx ? 'jsx' : 'js'))
}

export async function transformWithOxc(
  code: string,
  id: string,
  options: TransformOptions = {},
  inputMap?: SourceMap,
): Promise<Transformed> {
  const { transform } = await import('oxc-transform')
  const file = withoutQuery(id)
  if (options.target && options.target !== 'esnext' && !options.decorator?.legacy)
    await refuseStandardDecorators(file, code, options.lang ?? langOf(id))
  const result = await transform(file, code, {
    sourcemap: true,
    ...options,
    lang: options.lang ?? langOf(id),
  })
  const errors = result.errors.filter((error) => error.severity === 'Error')
  if (errors.length > 0)
    throw new VoltError(errors.map(({ message }) => errorOf('syntax-error', message, { file })))
  const map = result.map as SourceMap | undefined
  return { code: result.code, map: map && inputMap ? composeMaps([inputMap, map]) : map, warnings: [] }
}

/** Lowering a class drops these, or aborts the process. */
async function refuseStandardDecorators(
  file: string,
  code: string,
  lang: NonNullable<TransformOptions['lang']>,
): Promise<void> {
  const { standardDecorators } = await import('../../compile/transform/repairs/decorators.ts')
  const settings = {
    isTypeScript: lang.startsWith('ts'),
    tsOptions: {},
    lowering: loweringOf(['esnext']),
    keepsNames: false,
  }
  if (lang === 'dts' || repairsFor([standardDecorators], settings, code).length === 0) return
  const { problems } = runRepairs(
    [standardDecorators],
    settings,
    firstStage(code),
    parseScript(file, code, lang),
  )
  if (problems.length > 0) throw new VoltError(diagnosticsIn(file, code, problems))
}

export async function transformWithEsbuild(
  code: string,
  id: string,
  options: Options = {},
  inputMap?: SourceMap,
): Promise<Transformed> {
  const { loader, target, define, sourcemap } = options
  const jsx = options.jsx === 'preserve' ? 'preserve' : jsxFromEsbuild(options)
  const legacy = optionAt(options, 'tsconfigRaw.compilerOptions.experimentalDecorators') === true
  const translated = {
    lang: loader,
    jsx,
    target,
    define,
    decorator: { legacy },
    sourcemap: sourcemap !== false,
  }
  const result = await transformWithOxc(code, id, translated as TransformOptions, inputMap)
  if (!options.minify) return result
  const { minify } = await import('oxc-minify')
  return { code: (await minify(withoutQuery(id), result.code)).code, warnings: [] }
}

function langOf(id: string): ScriptLoader {
  return (/^\.[cm]?(ts|tsx|jsx)$/.exec(extensionOf(id))?.[1] as ScriptLoader | undefined) ?? 'js'
}
