// Shows: Done
import { animate } from 'motion'

animate(document.body, { opacity: 0.5 }, { duration: 0.01 }).then(() => document.body.append('Done'))
