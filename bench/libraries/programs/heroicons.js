// Shows: svg
import { BellIcon } from '@heroicons/react/24/outline'

document.body.append(BellIcon.render({}, null).type)
