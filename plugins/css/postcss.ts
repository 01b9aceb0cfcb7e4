import { fileURLToPath } from 'node:url'
import type { default as createProcessor, CssSyntaxError, Message } from 'postcss'
import { compiledSheet, type Sheet } from '../../src/css/sheet.ts'
import { fail, messageOf, warningOf } from '../../src/diagnostics/diagnostic.ts'
import { absolutePath, isFileId, toPosix, withoutQuery } from '../../src/files/paths.ts'
import { loadCompiler } from './compiler-package.ts'
import { folderOf, locatorOf, type Place, type StyleJob } from './job.ts'
import type { PostcssSetup } from './postcss-config.ts'

export async function runPostcss(job: StyleJob, sheet: Sheet, setup: PostcssSetup): Promise<Sheet> {
  const postcss = await loadCompiler<{ default: typeof createProcessor }>(job, 'postcss')
  const from = isFileId(sheet.id) ? withoutQuery(sheet.id) : `${folderOf(job, sheet.id)}/virtual.css`
  const locator = locatorOf(job, sheet)
  const placeOf = (file: string | undefined, line?: number, column = 1): Place =>
    line && toPosix(file ?? from) === from
      ? locator.atLine(line - 1, column - 1)
      : { file: toPosix(file ?? from) }

  const map = { inline: false, annotation: false, prev: false, absolute: true, sourcesContent: true }
  let result
  try {
    result = await postcss
      .default(setup.plugins)
      .process(sheet.code, { ...setup.options, from, to: from, map })
  } catch (error) {
    const { reason = messageOf(error), plugin, file, line, column } = error as Partial<CssSyntaxError>
    const notes = [`From ${plugin ? `the PostCSS plugin "${plugin}"` : 'PostCSS'}.`]
    fail('postcss-error', reason, { ...placeOf(file, line, column), notes })
  }
  for (const { text, plugin, node, line, column } of result.warnings()) {
    const place = placeOf(node?.source?.input.file, line, column)
    job.context.warn(warningOf('postcss-warning', plugin ? `[${plugin}] ${text}` : text, place))
  }
  for (const message of result.messages) watch(job, message)

  const output = result.map.toJSON()
  return compiledSheet(sheet, result.css, output, (source, index) => {
    const id = source.startsWith('file:') ? toPosix(fileURLToPath(source)) : undefined
    if (id === from) return sheet
    return id === undefined || /<[^/]*>$/.test(id)
      ? undefined
      : { id, code: output.sourcesContent?.[index] ?? '' }
  })
}

function watch({ context }: StyleJob, { type, file, dir, glob = '**/*' }: Message): void {
  if (type === 'dependency') context.addWatchFile(file)
  if (type === 'dir-dependency')
    context.addWatchGlob({ base: absolutePath(dir), patterns: [glob], contents: true })
}
