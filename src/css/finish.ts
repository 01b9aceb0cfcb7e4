// The last step: from plain CSS to a module's `Style` and its JavaScript.
import { linkExpression } from '../assets/asset-link.ts'
import { generatedModule } from '../assets/page-runtime.ts'
import { queryOf } from '../base/files/paths.ts'
import { composeMaps } from '../base/sourcemap/compose.ts'
import type { SourceMap } from '../base/sourcemap/source-map.ts'
import type { CodeResult } from '../pipeline/plugin.ts'
import type { Style } from '../pipeline/source.ts'
import type { Expander } from './expand.ts'
import { loadImportGraph } from './imports/import-graph.ts'
import { inlineImports } from './imports/inline-imports.ts'
import { inputOf, readStructure, type StyleJob } from './job.ts'
import { isCssModule } from './language.ts'
import { lower } from './lowering/lower.ts'
import { compileModule, moduleScript } from './modules/css-module.ts'
import { FILE_REF, renderStyles } from './render-styles.ts'
import type { Sheet } from './sheet.ts'
import { linkUrls } from './urls/link-urls.ts'

export async function finishStylesheet(job: StyleJob, input: Sheet, expand: Expander): Promise<CodeResult> {
  const module = isCssModule(job.id) ? await compileModule(job, input, expand) : undefined
  const style = await toStyle(job, module?.sheet ?? input, { linksUrls: true })
  if (queryOf(job.id).has('inline')) return generatedModule(await inlineScript(job, style))
  return { code: module ? moduleScript(job, module) : '', style }
}

export async function toStyle(
  job: StyleJob,
  input: Sheet,
  { linksUrls }: { linksUrls: boolean },
): Promise<Style> {
  // Only remote imports are left by now, unless a plugin has added others.
  const { root } = await loadImportGraph(job, input, { linksPublicFiles: linksUrls })
  const inlined = inlineImports(root)
  const outlined = inlined.sheet === root.sheet ? root : readStructure(job, inlined.sheet)
  const { sheet, namespaces } = await lower(job, outlined, linksUrls ? await linkUrls(job, outlined) : [])
  // A build finds the files that a style needs in its code, and the imports are set apart from that.
  const refs = inlined.remoteImports.join().match(FILE_REF)
  return {
    code: refs ? `${sheet.code}/* Imports ${refs.join(' ')} */\n` : sheet.code,
    map: job.context.config.sourcemap ? toUserFiles(job, sheet.map!) : undefined,
    remoteImports: [...inlined.remoteImports, ...namespaces],
  }
}

/** The first source of `map` is the hook's input. */
function toUserFiles(job: StyleJob, map: SourceMap): SourceMap {
  const input = inputOf(job, map.sourcesContent?.[0] ?? '')
  return input.map ? composeMaps([input.map, map]) : { ...map, sources: map.sources.with(0, input.id) }
}

/** The text may go into any document or shadow root, so its URLs are made absolute when the script runs. */
async function inlineScript({ context: { config } }: StyleJob, style: Style): Promise<string> {
  const minify = config.command === 'build' && config.css.minify
  const fileUrl = (ref: string): string => `__VOLT_FILE_${ref}__`
  const { code } = await renderStyles([style], { config, minify, sourcemap: false, fileUrl })
  const parts = code
    .replace(/^@charset .*\n/, '')
    .replace(/url\((__VOLT_FILE_[^)]*)\)/g, 'url("$1")')
    .split(FILE_REF)
    .map((part, index) =>
      index % 2 === 0 ? JSON.stringify(part) : linkExpression({ ref: part, suffix: '' }),
    )
  return `export default ${parts.join(' + ')}`
}
