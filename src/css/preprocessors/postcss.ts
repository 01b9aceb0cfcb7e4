import { fileURLToPath } from 'node:url'
import type { CssSyntaxError, default as createProcessor, Message, Result } from 'postcss'
import { folderOf } from '../../assets/file-url.ts'
import { fail, messageOf, warningOf } from '../../base/diagnostics/diagnostic.ts'
import { parseJsonObject } from '../../base/files/json.ts'
import { absolutePath, isFileId, toPosix, withoutQuery } from '../../base/files/paths.ts'
import { readText } from '../../base/files/text.ts'
import { packagesWithPostcss } from '../../base/known-packages.ts'
import { loadCompiler } from '../../pipeline/project-compiler.ts'
import { resolveForNode } from '../../resolve/project-package.ts'
import { locatorOf, type Place, type StyleJob } from '../job.ts'
import { compiledSheet, editSheet, type Sheet } from '../sheet.ts'
import { rebasingEdits } from '../urls/rebase-urls.ts'
import type { PostcssSetup } from './postcss-config.ts'

const users = new WeakMap<PostcssSetup, string | undefined>()

export function pathForPostcss({ context }: StyleJob, { id }: Sheet): string {
  return isFileId(id) ? withoutQuery(id) : `${folderOf(context, id)}/virtual.css`
}

export async function runPostcss(
  job: StyleJob,
  sheet: Sheet,
  setup: PostcssSetup,
): Promise<{ output: Sheet; messages: Message[] }> {
  if (!users.has(setup)) users.set(setup, userOfPostcss(job))
  const postcss = await loadCompiler<{ default: typeof createProcessor }>(
    job,
    'postcss',
    users.get(setup) ?? job.id,
  )
  const from = pathForPostcss(job, sheet)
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
  return { output: await sheetOf(job, sheet, result), messages: result.messages }
}

async function sheetOf(job: StyleJob, sheet: Sheet, result: Result): Promise<Sheet> {
  const from = pathForPostcss(job, sheet)
  const output = result.map.toJSON()
  const inputs = output.sources.map((source, index): Sheet | undefined => {
    // PostCSS 7 gives relative paths.
    const id = source.startsWith('file:')
      ? toPosix(fileURLToPath(source))
      : absolutePath(from, '..', decodeURI(source))
    if (id === from) return sheet
    return /<[^/]*>$/.test(id) ? undefined : { id, code: output.sourcesContent?.[index] ?? '' }
  })
  const compiled = compiledSheet(sheet, result.css, output, (_, index) => inputs[index])
  const added = inputs.filter((input) => input !== undefined && input !== sheet) as Sheet[]
  if (added.length === 0) return compiled
  // Plugins add rules from other files. The URLs of the input are right already, wherever they came from.
  const unmapped = { id: sheet.id, code: sheet.code }
  const traced = compiledSheet(unmapped, result.css, output, (_, index) =>
    inputs[index] === sheet ? unmapped : inputs[index],
  )
  return editSheet(compiled, await rebasingEdits(job, traced, [unmapped, ...added]))
}

/** The package.json of an installed package whose PostCSS is to be used. */
function userOfPostcss({ context: { config }, id }: StyleJob): string | undefined {
  const users = packagesWithPostcss(config.isViteProject)
  const files = users.flatMap((name) => resolveForNode(config, `${name}/package.json`, id) ?? [])
  const listsPostcss = (file: string): boolean =>
    'postcss' in Object(parseJsonObject(file, readText(file), 'bad-package-json').dependencies)
  return files.find(listsPostcss)
}
