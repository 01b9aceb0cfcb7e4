// Shows: fa-house
import { icon } from '@fortawesome/fontawesome-svg-core'
import { faHouse } from '@fortawesome/free-solid-svg-icons'

document.body.append(icon(faHouse).html[0])
