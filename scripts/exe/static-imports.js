// A bundler cannot follow an import whose path is computed. These edits spell each one out.
import { createHash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { repository } from '../run.js'

const CREATE_REQUIRE = /const require = createRequire\(import\.meta\.url\);?/
/** A napi-rs loader tries every platform's package, and ends by throwing if none was there. */
const NAPI_SEARCH = /^[^]*\n {2}throw new Error\(`Failed to load native binding`\)\n}/
const LIGHTNINGCSS_SEARCH = /^[^]*?\n(?=module\.exports)/

/** A Bun plugin. `addons` gives the target's `.node` file for each package's loader. */
export function staticImports(addons) {
  const edits = {
    'lib/src/base/shipped.js': [[/(?<=await )import\(.*\)/, shippedImport()]],
    'node_modules/oxc-parser/src-js/index.js': [[CREATE_REQUIRE, '']],
    'node_modules/oxc-parser/src-js/visit/index.js': [[CREATE_REQUIRE, '']],
    'node_modules/oxc-parser/src-js/raw-transfer/eager.js': [
      [CREATE_REQUIRE, ''],
      [/require\(\s*`\.\.\/generated\/deserialize\/.*?`,?\s*\)/, deserializerRequire()],
    ],
  }
  for (const [loader, addon] of Object.entries(addons)) {
    edits[`node_modules/${loader}`] = [addonEdit(loader, addon)]
  }

  return {
    name: 'static-imports',
    setup(build) {
      for (const [path, replacements] of Object.entries(edits)) {
        const file = join(repository, path)
        const contents = edited(file, replacements)
        build.onLoad({ filter: new RegExp(`^${RegExp.escape(file)}$`) }, () => ({ contents, loader: 'js' }))
      }
      // As plain files, so that load-addon.js decides where they go.
      build.onLoad({ filter: /\.node$/ }, ({ path }) => ({ contents: readFileSync(path), loader: 'file' }))
    },
  }
}

function edited(file, replacements) {
  let code = readFileSync(file, 'utf8')
  for (const [pattern, replacement] of replacements) {
    if (!pattern.test(code)) throw new Error(`${file} has changed: it no longer matches ${pattern}`)
    code = code.replace(pattern, () => replacement)
  }
  return code
}

function addonEdit(loader, addon) {
  const digest = createHash('sha256').update(readFileSync(addon)).digest('hex').slice(0, 16)
  const runtime = fileURLToPath(new URL('./load-addon.js', import.meta.url))
  const [runtimePath, addonPath, name] = [runtime, addon, `${digest}-${basename(addon)}`].map((text) =>
    JSON.stringify(text),
  )
  const load = `require(${runtimePath}).loadAddon(require(${addonPath}), ${name})`
  if (loader.startsWith('lightningcss')) return [LIGHTNINGCSS_SEARCH, `const native = ${load};\n`]
  const found = "const __napiRequiredNativeBinding = nativeBinding; let __napiLoadedBindingTarget = 'native';"
  return [NAPI_SEARCH, `const nativeBinding = ${load}; ${found}`]
}

function shippedImport() {
  return lookup('lib/shipped', 'group', (file) => `import('../../shipped/${file}')`)
}

function deserializerRequire() {
  const folder = 'node_modules/oxc-parser/src-js/generated/deserialize'
  return lookup(
    folder,
    'deserializerNames[deserializerIndex]',
    (file) => `require('../generated/deserialize/${file}')`,
  )
}

/** An expression that loads the file of `folder` whose name the expression `key` gives. */
function lookup(folder, key, load) {
  const cases = readdirSync(join(repository, folder)).map(
    (file) => `'${basename(file, '.js')}': () => ${load(file)}`,
  )
  return `({ ${cases.join(', ')} })[${key}]()`
}
