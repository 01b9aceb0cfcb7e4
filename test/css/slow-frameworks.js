import { FRAMEWORKS, testFramework } from './frameworks.js'

for (const name of Object.keys(FRAMEWORKS)) {
  for (const target of ['es2020', 'es2022', 'esnext']) testFramework(name, target, [400, 1280])
}
