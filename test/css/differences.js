// Compares what two stylesheets do in Chromium, on a document that is made from the selectors of the first.

/** States that no test can bring about for thousands of elements become classes, in both stylesheets. */
const STATE =
  /(?<![\\:]|\((?:any-)?hover):(hover|active|focus(?:-visible|-within)?|checked|disabled|visited|target|invalid|valid|indeterminate)(?![\w(-])/g

/** Gives one line for each property that differs, at each of the `widths` of the window. */
export async function styleDifferences(page, source, output, { widths = [1280], limit = 20 } = {}) {
  const sheets = [source, output].map((css) => css.replace(STATE, '.state-$1'))
  const found = []
  for (const width of widths) {
    await page.setViewportSize({ width, height: 800 })
    found.push(...(await page.evaluate(compareInPage, sheets)))
  }
  return found.slice(0, limit)
}

function compareInPage(texts) {
  const sheets = texts.map((text) => {
    const sheet = new CSSStyleSheet()
    sheet.replaceSync(text)
    return sheet
  })

  /** Splits at the separators that are outside brackets, and keeps them. */
  function split(text, separators) {
    const parts = ['']
    let depth = 0
    for (const [token] of text.matchAll(/\\[\da-f]{1,6} ?|\\.|"[^"]*"|./gis)) {
      depth += '(['.includes(token) - ')]'.includes(token)
      if (depth === 0 && separators.includes(token)) parts.push(token, '')
      else parts[parts.length - 1] += token
    }
    return parts.map((part) => part.trim())
  }
  const listOf = (text) => split(text, [',']).filter((part) => part !== ',')

  const properties = new Set()
  /** With the properties that their rules set. */
  const selectors = new Map()
  const isCustom = (name) => name.startsWith('--')
  function collect(rules, parent) {
    for (const rule of rules) {
      const names = Array.from(rule.style ?? []).filter(Boolean)
      for (const name of names) if (!isCustom(name)) properties.add(name)
      const own = rule instanceof CSSStyleRule ? listOf(rule.selectorText) : []
      const full = own.map((selector) => selector.replaceAll('&', parent ?? ''))
      // Declarations in a nested at-rule belong to the rule around it.
      for (const selector of full.length === 0 && parent ? [parent] : full) {
        selectors.set(selector, [...(selectors.get(selector) ?? []), ...names])
      }
      collect(rule.cssRules ?? [], full[0] ?? parent)
    }
  }
  for (const sheet of sheets) collect(sheet.cssRules)

  const unescape = (name) =>
    name.replace(
      /\\(?:([\da-f]{1,6}) ?|(.))/gi,
      (_, hex, char) => char ?? String.fromCodePoint(parseInt(hex, 16)),
    )
  function elementFor(compound) {
    const plain = compound.replace(/:(?:is|where)\(([^(),]*)[^()]*\)/g, '$1').replace(/:[\w-]+\(.*\)/g, '')
    const element = document.createElement(/^[a-z][a-z\d-]*/.exec(plain)?.[0] ?? 'div')
    const simple = /([.#])((?:\\[\da-f]{1,6} ?|\\.|[\w-])+)|\[([a-z][\w-]*)(?:.?="([^"]*)")?[^\]]*\]/gi
    for (const [, sign, name, attribute, value = ''] of plain.matchAll(simple)) {
      if (sign === '.') element.className += ` ${unescape(name)}`
      else if (sign) element.id = unescape(name)
      else if (!/^(?:src|href|style)$/.test(attribute)) element.setAttribute(attribute, value)
    }
    return element
  }

  // With no layout, values stay as the cascade made them and no animation runs.
  document.body.innerHTML = '<main style="display: none !important"></main>'
  const subjects = [[':root', document.documentElement]]
  for (const selector of selectors.keys()) {
    let element = document.body.firstChild.appendChild(document.createElement('div'))
    let isSibling = false
    for (const part of split(selector, [' ', '>', '+', '~']).filter(Boolean)) {
      if ('>+~'.includes(part)) isSibling = part !== '>'
      else {
        element = (isSibling ? element.parentNode : element).appendChild(elementFor(part))
        isSibling = false
      }
    }
    subjects.push([
      selector,
      element,
      /::(?:before|after|marker|placeholder|backdrop|selection)\b/.exec(selector)?.[0],
    ])
  }

  // A custom property may show in any other.
  const namesBySubject = subjects.map(([selector]) => {
    const names = selectors.get(selector) ?? []
    return [...new Set(names.length === 0 || names.some(isCustom) ? properties : names)]
  })
  const [before, after] = sheets.map((sheet) => {
    document.adoptedStyleSheets = [sheet]
    return subjects.map(([, element, pseudo], row) => {
      const style = getComputedStyle(element, pseudo)
      return namesBySubject[row].map((name) => style.getPropertyValue(name))
    })
  })

  // A colour may be written in another space, and a number may be rounded.
  const probe = document.head.appendChild(document.createElement('meta'))
  const COLOR = /\b(?:rgba?|(?:ok)?l(?:ab|ch)|color)\([^()]*\)/g
  const NUMBER = /-?\d*\.?\d+(?:e[+-]?\d+)?/g
  function channelsOf(color) {
    probe.style.setProperty('color', `color(from ${color} srgb r g b / alpha)`, 'important')
    const [red, green, blue, alpha = 1] = getComputedStyle(probe).color.replaceAll('none', '0').match(NUMBER)
    return [red * alpha, green * alpha, blue * alpha, Number(alpha)]
  }
  function isAlike(...values) {
    const shapes = values.map((value) => value.replace(/(?<![\d.])0%/g, '0px').replace(COLOR, 'color'))
    const agree = ([left, right], tolerance) =>
      left.every((number, at) => Math.abs(number - right[at]) <= tolerance(number))
    const numbers = shapes.map((shape) => shape.match(NUMBER) ?? [])
    const channels = values.map((value) => (value.match(COLOR) ?? []).flatMap(channelsOf))
    return (
      shapes[0].replace(NUMBER, '0') === shapes[1].replace(NUMBER, '0') &&
      agree(numbers, (number) => Math.abs(number) / 50_000) &&
      agree(channels, () => 0.01)
    )
  }

  document.adoptedStyleSheets = []
  return subjects.flatMap(([selector], row) =>
    namesBySubject[row].flatMap((name, column) => {
      const [expected, actual] = [before[row][column], after[row][column]]
      return expected === actual || isAlike(expected, actual)
        ? []
        : `${selector} { ${name}: ${expected} } became ${actual}`
    }),
  )
}
