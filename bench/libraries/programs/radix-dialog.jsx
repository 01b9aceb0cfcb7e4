// Shows: Open
import * as Dialog from '@radix-ui/react-dialog'
import { createRoot } from 'react-dom/client'

createRoot(document.body).render(
  <Dialog.Root>
    <Dialog.Trigger>Open</Dialog.Trigger>
  </Dialog.Root>,
)
