/** Strings among the children become text, never markup: they are users' file names. */
export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const node = document.createElement(tag)
  if (className) node.className = className
  node.append(...children)
  return node
}

export function button(className: string, onClick: () => void, ...children: (Node | string)[]): HTMLElement {
  const node = element('button', className, ...children)
  node.addEventListener('click', onClick)
  return node
}

const SIZE_UNITS = ['B', 'kB', 'MB']

/** To three digits, which is what fits in a small box. */
export function shortSize(bytes: number): string {
  const power = bytes < 1000 ? 0 : bytes < 999_500 ? 1 : 2
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${SIZE_UNITS[power]}`
}
