// slow-frameworks.js has more frameworks, targets and widths.
import { testFramework } from './frameworks.js'

testFramework('Bootstrap', 'es2022')
testFramework('Pico', 'es2020')
testFramework('animate.css', 'esnext')
