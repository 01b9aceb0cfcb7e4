/** The rows of the profile's last section, such as `{ modules: '3 reused, 1 not (new code)' }`. */
export const cacheRowsOf = (profile) =>
  Object.fromEntries(
    [...profile.slice(profile.lastIndexOf('Cache\n')).matchAll(/^ {2}(.+?): (.*)$/gm)].map(
      ([, name, row]) => [name, row],
    ),
  )
