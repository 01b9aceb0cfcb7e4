// The side panel: the selected module and why it is there, packages bundled twice, and a list of modules.
import { button, element, shortSize } from './elements.ts'
import type { Sizes } from './report.ts'
import { modulesUnder, type Item } from './tree.ts'
import type { View } from './view.ts'

const MOST_ROWS = 50

export function drawPanel(container: HTMLElement, view: View): void {
  container.replaceChildren(details(view), ...importChain(view), ...duplicates(view), moduleList(view))
}

function section(id: string, title: string, ...children: Node[]): HTMLElement {
  return Object.assign(element('section', '', element('h2', '', title), ...children), { id })
}

function row(view: View, label: string, sizes: Sizes, item: Item | undefined): HTMLElement {
  const select = (): void => item && view.update({ selected: item, zoom: item.parent })
  return button('row', select, element('span', '', label), element('span', '', shortSize(sizes[view.metric])))
}

function details({ selected, zoom, report, root, metric }: View): HTMLElement {
  const item = selected ?? zoom
  const chunk = report.chunks[item.chunk]
  const facts = {
    Minified: shortSize(item.bytes),
    Gzip: (item === root || item.parent === root ? '' : '≈ ') + shortSize(item.gzip),
    Share: `${((item[metric] / (root[metric] || 1)) * 100).toFixed(1)}%`,
    ...(chunk
      ? { [chunk.isEntry ? 'Entry' : 'Chunk']: chunk.file }
      : { Chunks: String(report.chunks.length) }),
  }
  const rows = Object.entries(facts).flatMap(([name, value]) => [
    element('dt', '', name),
    element('dd', '', value),
  ])
  return section(
    'details',
    item.module === undefined ? item.name : report.modules[item.module].path,
    element('dl', '', ...rows),
  )
}

function importChain({ selected, report: { modules } }: View): HTMLElement[] {
  const chain = new Set<number>()
  for (let at = selected?.module; at !== undefined && !chain.has(at); at = modules[at].importer) chain.add(at)
  if (chain.size < 2) return []
  const steps = [...chain].reverse().map((at) => element('li', '', modules[at].path))
  return [section('chain', 'Brought in by', element('ol', '', ...steps))]
}

function duplicates(view: View): HTMLElement[] {
  if (view.report.duplicates.length === 0) return []
  const items = new Map(modulesUnder(view.root).map((item) => [item.module, item]))
  const rows = view.report.duplicates.flatMap(({ name, copies }) => [
    element('h3', '', name),
    ...copies.map((copy) =>
      row(view, `${copy.version ?? 'no version'} in ${copy.folder}`, copy, items.get(copy.module)),
    ),
  ])
  return [section('duplicates', 'Packages bundled more than once', ...rows)]
}

function moduleList(view: View): HTMLElement {
  const { matches, metric, report, zoom } = view
  const items = [...(matches ?? modulesUnder(zoom))].sort((a, b) => b[metric] - a[metric])
  const total = shortSize(items.reduce((sum, item) => sum + item[metric], 0))
  const title = matches ? `${items.length} found, ${total}` : 'Largest modules'
  const rows = items
    .slice(0, MOST_ROWS)
    .map((item) => row(view, report.modules[item.module!].path.replace(/^node_modules\//, ''), item, item))
  return section('modules', title, ...rows)
}
