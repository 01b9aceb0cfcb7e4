export function counter(button: HTMLButtonElement): void {
  let count = 0
  const show = () => (button.textContent = `Count: ${count}`)
  button.addEventListener('click', () => {
    count++
    show()
  })
  show()
}
