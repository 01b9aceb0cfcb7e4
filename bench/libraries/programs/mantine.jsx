// Shows: Save
import { Button, MantineProvider } from '@mantine/core'
import { createRoot } from 'react-dom/client'

createRoot(document.body).render(
  <MantineProvider>
    <Button>Save</Button>
  </MantineProvider>,
)
