// Shows: January 3rd
import { addDays, format } from 'date-fns'

document.body.append(format(addDays(new Date(2024, 0, 1), 2), 'MMMM do'))
