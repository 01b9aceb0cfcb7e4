const IMAGES = 'apng avif bmp cur gif ico jfif jpeg jpg jxl pjp pjpeg png svg tif tiff webp'
const MEDIA = 'aac flac m4a mov mp3 mp4 ogg ogv opus vtt wav webm'
const FONTS = 'eot otf ttf woff woff2'
const OTHERS = 'glb pdf txt wasm webmanifest'

/** What an import gives the URL of, unless `loaders` says otherwise. */
export const ASSET_EXTENSIONS: string[] = [IMAGES, MEDIA, FONTS, OTHERS]
  .flatMap((group) => group.split(' '))
  .map((name) => `.${name}`)
