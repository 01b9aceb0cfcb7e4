import { button } from './elements.ts'
import { drawPanel } from './panel.ts'
import type { Report, Sizes } from './report.ts'
import { buildTree, lineage, modulesUnder } from './tree.ts'
import { drawTreemap } from './treemap.ts'
import type { View } from './view.ts'

const part = (id: string): HTMLElement => document.getElementById(id)!

const report: Report = JSON.parse(part('report').textContent)
const root = buildTree(report)
const view: View = {
  report,
  root,
  zoom: root,
  metric: 'bytes',
  update(change) {
    Object.assign(view, change)
    const steps = lineage(view.zoom).map((item) =>
      button('', () => view.update({ zoom: item, selected: undefined }), item.name),
    )
    part('path').replaceChildren(...steps)
    drawTreemap(part('map'), view)
    drawPanel(part('panel'), view)
  },
}

document.title = `${report.project} · bundle analysis`
part('project').textContent = report.project
part('search').addEventListener('input', ({ target }) => {
  const words = (target as HTMLInputElement).value.toLowerCase().split(/\s+/).filter(Boolean)
  const matches = modulesUnder(root).filter(({ module }) => {
    const path = report.modules[module!].path.toLowerCase()
    return words.every((word) => path.includes(word))
  })
  view.update({ matches: words.length > 0 ? matches : undefined })
})
part('metric').addEventListener('change', ({ target }) =>
  view.update({ metric: (target as HTMLInputElement).value as keyof Sizes }),
)
addEventListener('keydown', ({ key, target }) => {
  if (key === 'Escape' && target !== part('search'))
    view.update({ zoom: view.zoom.parent ?? root, selected: undefined })
})
addEventListener('resize', () => drawTreemap(part('map'), view))
view.update({})
