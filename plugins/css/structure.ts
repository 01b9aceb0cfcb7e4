import { type CssNode, MAX_NESTING, outlineOf } from '../../src/css/outline.ts'
import type { Sheet } from '../../src/css/sheet.ts'
import { errorOf, fail } from '../../src/diagnostics/diagnostic.ts'
import { locatorOf, report, type StyleJob } from './job.ts'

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
