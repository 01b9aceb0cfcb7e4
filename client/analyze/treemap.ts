import { element, shortSize } from './elements.ts'
import { squarify } from './layout.ts'
import { lineage, type Item } from './tree.ts'
import type { View } from './view.ts'

const HEADER = 20
const PADDING = 3
/** Smaller boxes could be neither seen nor clicked. Zooming in shows them. */
const LEAST_SIDE = 4

export function drawTreemap(container: HTMLElement, view: View): void {
  const found = view.matches && new Set(view.matches.flatMap(lineage))

  function cells(parent: Item, width: number, height: number, depth: number): HTMLElement[] {
    const weight = (item: Item): number => item[view.metric]
    const items = parent.children.filter((item) => weight(item) > 0).sort((a, b) => weight(b) - weight(a))
    return squarify(items.map(weight), width, height).flatMap((box, index) => {
      if (box.width < LEAST_SIDE || box.height < LEAST_SIDE) return []
      const node = cell(items[index], box.width, box.height, depth)
      const pixels = { left: box.x, top: box.y, width: box.width, height: box.height }
      for (const [property, value] of Object.entries(pixels)) node.style.setProperty(property, `${value}px`)
      return [node]
    })
  }

  function cell(item: Item, width: number, height: number, depth: number): HTMLElement {
    const isGroup = item.children.length > 0
    const node = element('div', isGroup ? 'cell group' : 'cell')
    node.title = `${item.name}\n${shortSize(item.bytes)} minified, ${shortSize(item.gzip)} gzip`
    node.dataset.name = item.name
    // Steps of the golden angle keep any number of chunks apart in hue.
    node.style.setProperty('--hue', String((210 + item.chunk * 137.5) % 360))
    node.style.setProperty('--depth', String(Math.min(depth, 4)))
    node.classList.toggle('selected', item === view.selected)
    if (found) node.classList.add(found.has(item) ? 'found' : 'faded')
    if (width > 40 && height > HEADER) {
      const size = isGroup || (width > 56 && height > HEADER * 2) ? shortSize(item[view.metric]) : ''
      node.append(element('div', 'label', element('b', '', item.name), element('span', '', size)))
    }
    if (isGroup && width > 40 && height > HEADER * 2) {
      node.append(
        element('div', 'inside', ...cells(item, width - PADDING * 2, height - HEADER - PADDING, depth + 1)),
      )
    }
    node.addEventListener('click', (event) => {
      event.stopPropagation()
      view.update(isGroup ? { zoom: item, selected: undefined } : { selected: item })
    })
    return node
  }

  container.replaceChildren(...cells(view.zoom, container.clientWidth, container.clientHeight, 0))
}
