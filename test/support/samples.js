// Small files of the kinds that pages load.

/** An image that tells itself from others by its width. Padding makes it too large to inline. */
export function svg(width, { large = false } = {}) {
  const padding = large ? `<!-- ${'padding '.repeat(600)}-->` : ''
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="1">${padding}<rect id="dot" width="${width}" height="1" fill='#f00'/></svg>`
}

/** One pixel. */
export const png = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==',
  'base64',
)

/** Exports `add(a, b)`. */
export const wasm = Buffer.from(
  '0061736d0100000001070160027f7f017f030201000707010361646400000a09010700200020016a0b',
  'hex',
)

/** What the page's script leaves in `window.result`. */
export async function resultOf(page) {
  await page.waitForFunction(() => window.result)
  return page.evaluate(() => window.result)
}

/** The width of the image at each URL, as the page loads it. */
export function widthsOf(page, urls) {
  return page.evaluate(async (entries) => {
    const widths = {}
    for (const [name, src] of entries) {
      const image = Object.assign(new Image(), { src })
      widths[name] = await image.decode().then(
        () => image.naturalWidth,
        () => `cannot load ${src}`,
      )
    }
    return widths
  }, Object.entries(urls))
}
