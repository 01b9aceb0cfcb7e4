// A small site with one of each kind of output, which the tests of names and files change and rebuild.

export const SITE = {
  'js/app.ts': `
    import { shared } from './shared'
    import './app.css'
    import photo from './photo.png'
    console.log(shared('app'), photo)
    export const openAdmin = () => import('./admin')`,
  'js/other.ts': `
    import { shared } from './shared'
    console.log(shared('other'))`,
  'js/admin.ts': `
    import './admin.css'
    export const openReport = () => import('./report')`,
  'js/report.ts': `
    export const title = 'first report'
    export const back = () => import('./admin')`,
  'js/shared.ts': `
    import './shared.css'
    export const shared = (name: string): string => \`shared \${name}\``,
  'js/app.css': 'body { background: url(./texture.png) }',
  'js/admin.css': '.admin { color: red }',
  'js/shared.css': '.shared { color: blue }',
  'js/photo.png': 'the bytes of a photo',
  'js/texture.png': 'the bytes of a texture',
}

export const SITE_CONFIG = { entry: ['js/app.ts', 'js/other.ts'], inlineLimit: 0 }

/** The change that replaces `text` in one of the site's files. */
export const edited = (file, text, replacement) => ({ [file]: SITE[file].replace(text, replacement) })
