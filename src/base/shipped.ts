/**
 * Text that Volt hands out rather than runs (browser code, templates), by path within its group.
 * Each group is collected by scripts/shipped/<group>.js into a module, so the executable holds it too.
 */
export async function shippedFiles(group: string): Promise<Record<string, string>> {
  const files: { default: Record<string, string> } = await import(`../../shipped/${group}.js`)
  return files.default
}
