// When to advise `volt add`. A wrong name installs a stranger's code, so the advice is given sparingly.
import { nearest } from '../diagnostics/suggestion.ts'

/** What the registry accepts for a new package. Upper case, "_" at the start and "$" are placeholders or aliases. */
const PACKAGE_NAME = /^(?:@[a-z\d][a-z\d._-]*\/)?[a-z\d][a-z\d._-]*$/
/** Folders that projects reach through an alias or `baseUrl`. The packages of these names are never what is meant. */
const FOLDER_NAMES = new Set(
  `api app assets common components composables config constants context contexts core css data features fonts
  helpers hooks i18n icons images img js layouts lib libs locales models modules pages plugins public resources
  routes scss services shared src static store stores styles theme types ui utils vendor views`.split(/\s+/),
)
const FILE_NAME =
  /\.(?:[cm]?tsx?|[cm]js|jsx|json|vue|svelte|html|s[ac]ss|less|styl|svg|png|jpe?g|gif|webp|woff2?)$/

/**
 * The note that says how to install a package, or none where `name` is more likely a folder, a file,
 * a placeholder, or a slip for one of the `known` packages.
 */
export function installAdvice(name: string, known: Iterable<string> = []): string[] {
  const [scope] = name.split('/')
  const isPlausible =
    PACKAGE_NAME.test(name) &&
    !FOLDER_NAMES.has(scope.replace('@', '')) &&
    !FILE_NAME.test(name) &&
    nearest(name, known) === undefined
  return isPlausible ? [`The package "${name}" is not installed. To add it, run \`volt add ${name}\`.`] : []
}
