// The lesson strip's buttons.

function showChoices(name, {labels, chosen, right}) {
  const group = all(`[data-choices=${name}]`)[0]
  if (group.dataset.labels !== JSON.stringify(labels)) {
    group.dataset.labels = JSON.stringify(labels)
    group.replaceChildren(...labels.map((label, choice) =>
      element("button", {type: "button", className: "small", onclick: () => act("predict", {choice})}, label)))
  }
  labels.forEach((_, choice) => {
    group.children[choice].setAttribute("aria-pressed", choice === chosen)
    group.children[choice].classList.toggle("right", choice === right)
  })
}

onClick("[data-turn]", (button) => request({step: Math.max(1, values.step + Number(button.dataset.turn))}))

onClick("#next-lesson", () => {
  const lessons = all("select[data-param=lesson]")[0]
  choose("lesson", lessons.options[lessons.selectedIndex + 1]?.value ?? "")
})
