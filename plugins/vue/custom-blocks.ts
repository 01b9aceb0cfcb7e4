// Blocks such as `<i18n>`, which are for other plugins to make modules of.
import type { CodeResult, Loader, PluginContext } from '../../src/index.ts'

/** Plugins get a block's text as it was written, so a language that Volt reads must not take it first. */
export function customBlockLoader(id: string): Loader {
  return (/&lang\.([jt]sx?)$/.exec(id)?.[1] as Loader | undefined) ?? 'js'
}

/** A custom block that no plugin made a module of, such as `<docs>`, is left out. */
export function dropUnclaimedBlock(context: PluginContext, code: string, id: string): CodeResult | undefined {
  const isScript = /&lang\.[jt]sx?$/.test(id)
  return isScript || hasExports(context, code)
    ? undefined
    : { code: 'export default undefined', map: { mappings: '' } }
}

function hasExports(context: PluginContext, code: string): boolean {
  try {
    return context.parse(code).body.some((statement) => statement.type.startsWith('Export'))
  } catch {
    return false
  }
}
