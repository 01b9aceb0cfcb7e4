import type { Problem } from './protocol.ts'

const STYLE = `
dialog { inset: 0; width: 100vw; height: 100vh; max-width: none; max-height: none; box-sizing: border-box;
  margin: 0; padding: 8vh 16px; border: 0; outline: 0; overflow: auto; background: rgb(10 12 18 / 0.72);
  color: #e6e8ee; font: 14px/1.6 ui-monospace, SFMono-Regular, Menlo, Consolas, monospace; direction: ltr; }
main { max-width: 920px; margin: auto; padding: 8px 28px 20px; border-top: 4px solid #ff6b6b; border-radius: 8px;
  background: #171a23; box-shadow: 0 24px 64px rgb(0 0 0 / 0.5); }
pre { margin: 0; padding: 20px 0; border-bottom: 1px solid #2b3040; overflow-x: auto; font: inherit; white-space: pre-wrap; }
.heading { color: #ff8f8f; font-size: 16px; font-weight: 600; }
.place { color: #7cc7ff; }
.code { color: #f5d98b; white-space: pre; }
.marker { color: #ff6b6b; white-space: pre; }
footer { padding-top: 16px; color: #8b92a7; font-size: 12px; }
`

let overlay: HTMLElement | undefined

function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className })
  made.append(...children)
  return made
}

function roleOf(line: string, index: number): string {
  if (index === 0) return 'heading'
  if (/^\s*│\s*\^+\s*$/.test(line)) return 'marker'
  if (/^\s*\d*\s*│/.test(line)) return 'code'
  return index === 1 && /^\s+\S+$|:\d+:\d+$/.test(line) ? 'place' : ''
}

function render({ text }: Problem): HTMLElement {
  const lines = text.trimEnd().split('\n')
  return element('pre', '', ...lines.map((line, index) => element('span', roleOf(line, index), `${line}\n`)))
}

export function hideOverlay(): void {
  overlay?.remove()
  overlay = undefined
}

export function showOverlay(problems: Problem[]): void {
  hideOverlay()
  const footer = element(
    'footer',
    '',
    'Fix the file and this goes away. Press Esc or click outside to hide it.',
  )
  // A modal dialog lies above everything, the page's own dialogs included.
  const dialog = element(
    'dialog',
    '',
    element('main', '', ...problems.map(render), footer),
  ) as HTMLDialogElement
  dialog.ariaLabel = 'Volt found errors'
  dialog.onclose = hideOverlay
  dialog.onclick = ({ target }) => target === dialog && hideOverlay()

  // A constructed sheet needs no permission from a Content-Security-Policy.
  const sheet = new CSSStyleSheet()
  sheet.replaceSync(STYLE)
  overlay = document.createElement('volt-overlay')
  const shadow = overlay.attachShadow({ mode: 'open' })
  shadow.adoptedStyleSheets = [sheet]
  shadow.append(dialog)
  document.documentElement.append(overlay)
  dialog.showModal()
}
