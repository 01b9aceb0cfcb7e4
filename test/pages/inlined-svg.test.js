import assert from 'node:assert/strict'
import { test } from 'node:test'
import { openPage, serveFolder } from '../support/browser.js'
import { buildProject, readOutput } from '../support/build.js'
import { createProject } from '../support/project.js'

const svg = (inner) =>
  `<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg"\n  width="60" height="20">\n${inner}\n</svg>\n`
const PICTURES = {
  shapes: svg(
    '  <circle cx="9" cy="9" r="5" fill="#f00" />\n  <path d="M20 0\n    L40 20" stroke="rgb(0, 0, 255)"/>\n'.repeat(
      8,
    ),
  ),
  text: svg(
    `  <text y="15" font-family="'Some Font', serif"><tspan>"é"</tspan> <tspan>100% it's</tspan></text>`,
  ),
  style: svg(
    '  <!-- a "comment" <b> -->\n  <style>g > rect { fill: green }</style>\n  <g><rect width="9" height="9"/></g>',
  ),
}
const names = Object.keys(PICTURES)

function pixelsOf(url) {
  const image = Object.assign(new Image(), { src: url })
  return image.decode().then(() => {
    const context = new OffscreenCanvas(60, 20).getContext('2d')
    context.drawImage(image, 0, 0)
    return context.getImageData(0, 0, 60, 20).data.join('')
  })
}

test('an inlined SVG is short, and draws what its file does', async (t) => {
  const project = createProject({
    ...Object.fromEntries(names.map((name) => [`${name}.svg`, PICTURES[name]])),
    'index.html': `${names.map((name) => `<p id="${name}"></p>`).join('')}<script type="module" src="main.js"></script>`,
    'main.css': names.map((name) => `#${name} { background: url(./${name}.svg) }`).join('\n'),
    'main.js': `import './main.css'\n${names.map((name) => `import ${name} from './${name}.svg'`).join('\n')}\nwindow.urls = { ${names} }`,
  })
  const { outdir, manifest } = await buildProject(project, { sourcemap: false })
  const output = readOutput(outdir)
  const sourceBytes = Object.values(PICTURES).join('').length
  for (const file of [manifest['index.html'].file, ...manifest['index.html'].css])
    assert.ok(
      output[file].length < sourceBytes * 1.25,
      `${file} has ${output[file].length} bytes for ${sourceBytes}`,
    )

  const page = await openPage(t, await serveFolder(t, outdir))
  for (const name of names) {
    const expected = await page.evaluate(
      pixelsOf,
      `data:image/svg+xml;base64,${Buffer.from(PICTURES[name]).toString('base64')}`,
    )
    const [ofScript, ofStyle] = await page.evaluate(
      (id) => [window.urls[id], getComputedStyle(document.getElementById(id)).backgroundImage.slice(5, -2)],
      name,
    )
    assert.match(expected, /[1-9]/)
    assert.doesNotMatch(ofScript, /[\s"'()<>]/, 'a script may put it into url() without quotes')
    assert.equal(await page.evaluate(pixelsOf, ofScript), expected, name)
    assert.equal(await page.evaluate(pixelsOf, ofStyle), expected, name)
  }
})
