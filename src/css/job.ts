import { folderOf } from '../assets/file-url.ts'
import {
  type Diagnostic,
  type DiagnosticDetails,
  errorOf,
  fail,
  VoltError,
} from '../base/diagnostics/diagnostic.ts'
import { locateLine } from '../base/diagnostics/location.ts'
import { isFileId, isInPackage, withoutQuery } from '../base/files/paths.ts'
import type { Config } from '../config/config.ts'
import type { PluginContext } from '../pipeline/plugin.ts'
import { originFinder, positionFinder } from './origins.ts'
import { type CssNode, MAX_NESTING, outlineOf } from './outline.ts'
import type { Sheet } from './sheet.ts'

/** One call of a hook on a stylesheet. The maps of its sheets call the hook's input by `id`. */
export interface StyleJob {
  context: PluginContext
  id: string
}

export type Place = Pick<DiagnosticDetails, 'file' | 'location'>

export interface Locator {
  /** Both count from 0. */
  atLine(line: number, column: number, length?: number): Place
  atOffset(start: number, end?: number): Place
}

/** The hook's input as the user's files see it. Where it is a file's very text, it needs no map. */
export function inputOf({ context, id }: StyleJob, code: string): Sheet {
  const map = context.getCombinedSourcemap()
  const isOriginal = map.sources.length === 1 && map.sourcesContent?.[0] === code
  return isOriginal ? { id: map.sources[0], code } : { id, code, map }
}

/** Finds places of a sheet in the user's files. It does no work until it is asked. */
export function locatorOf(job: StyleJob, sheet: Sheet): Locator {
  let inSheet: ReturnType<typeof originFinder> | undefined
  let inInput: typeof inSheet
  let positionAt: ReturnType<typeof positionFinder> | undefined

  function atLine(line: number, column: number, length = 1): Place {
    let origin = (inSheet ??= originFinder(sheet))(line, column)
    if (origin?.id === job.id) {
      inInput ??= originFinder(inputOf(job, origin.text))
      origin = inInput(origin.line, origin.column)
    }
    if (!origin) return { file: withoutQuery(sheet.id) }
    const location = locateLine(origin.id, origin.text, origin.line + 1, origin.column + 1)
    location.length = Math.max(1, Math.min(length, location.lineText.length - origin.column))
    return { file: origin.id, location }
  }

  return {
    atLine,
    atOffset(start, end = start + 1) {
      const { line, column } = (positionAt ??= positionFinder(sheet.code))(start)
      return atLine(line, column, end - start)
    },
  }
}

/** Whether a place is in a package, or in what Tailwind made of words that only look like classes. */
export function isForeign({ file = '', location }: Place): boolean {
  return isInPackage(file) || file.startsWith('\0volt/') || isUtility({ location })
}

export function isUtility({ location }: Place): boolean {
  return location?.lineText.startsWith('@tailwind', location.column - 1) ?? false
}

/**
 * Throws the errors among the problems. Foreign ones only warn, since users cannot mend them,
 * and so do those that a Vite project has lived with.
 */
export function report({ context }: StyleJob, problems: Diagnostic[]): void {
  const errors: Diagnostic[] = []
  for (const problem of problems) {
    if (problem.severity === 'error' && !isForeign(problem) && !viteGoesOn(context.config, problem))
      errors.push(problem)
    else context.warn({ ...problem, severity: 'warning' })
  }
  if (errors.length > 0) throw new VoltError(errors)
}

/** Vite 8 stops at broken syntax when it minifies. Before that, and in dev, the browser skips it. */
function viteGoesOn({ isViteProject, viteMajor = 8, command }: Config, { code }: Diagnostic): boolean {
  return isViteProject && (code !== 'css-syntax' || viteMajor < 8 || command === 'dev')
}

export interface OutlinedSheet {
  sheet: Sheet
  nodes: CssNode[]
}

const CLOSERS = { block: '}', bracket: ')', comment: '*/' }

/** Outlines a sheet, and makes sure that it can neither swallow what follows it nor crash the parser. */
export function readStructure(job: StyleJob, sheet: Sheet): OutlinedSheet {
  const { nodes, unclosed, tooDeep } = outlineOf(sheet.code)
  if (tooDeep !== undefined) {
    fail('css-too-deep', `Blocks and brackets are nested more than ${MAX_NESTING} deep here`, {
      ...locatorOf(job, sheet).atOffset(tooDeep),
      notes: ['Volt does not compile a stylesheet that is nested so deeply.'],
    })
  }
  if (!unclosed) return { sheet, nodes }
  const place = locatorOf(job, sheet).atOffset(unclosed.offset)
  const notes = [`Add the missing "${CLOSERS[unclosed.what]}".`]
  report(job, [errorOf('css-syntax', `This ${unclosed.what} is never closed`, { ...place, notes })])
  const code = `${sheet.code}\n${unclosed.closer}`
  return { sheet: { ...sheet, code }, nodes: outlineOf(code).nodes }
}

/** The path under which a compiler knows a stylesheet. */
export function fileOfSheet({ context }: StyleJob, { id }: Sheet, language: string): string {
  const extension = language === 'scss' ? 'sass' : language
  return isFileId(id) ? withoutQuery(id) : `${folderOf(context, id)}/virtual.${extension}`
}
