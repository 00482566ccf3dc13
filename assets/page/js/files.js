// Downloads, the upload, and the clipboard.

function saveFile(name, blob) {
  const link = element("a", {href: URL.createObjectURL(blob), download: name})
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60000)
}

// A figure's picture carries its title, method and legend, so that it can stand alone.
onClick("[data-picture]", (button) => {
  const card = button.closest("figure"), name = button.dataset.picture
  if (card.dataset.state === "empty") return showNote("This figure has no picture yet.")
  const model = Bokeh.documents[0].get_model_by_name(`plot-${name}`)
  const plot = Bokeh.index.find_one(model).export("png", true).canvas
  const scale = devicePixelRatio, [width, height] = [plot.width / scale, plot.height / scale]
  const entries = legends.get(`${name}_legend`) ?? [], full = Math.max(width + 24, 620)
  const picture = element("canvas", {width: full * scale, height: (height + 80 + 20 * Math.ceil(entries.length / 2)) * scale})
  const pen = picture.getContext("2d")
  pen.scale(scale, scale)
  pen.fillStyle = "white"
  pen.fillRect(0, 0, picture.width, picture.height)
  pen.drawImage(plot, (full - width) / 2, 56, width, height)
  const write = (text, font, x, y) => Object.assign(pen, {fillStyle: "#1d2433", font: `${font} system-ui`}).fillText(text, x, y, full - 24)
  write(card.querySelector("h2").textContent, "bold 16px", 12, 24)
  write(card.querySelector(".method").textContent, "13px", 12, 44)
  entries.forEach((entry, i) => {
    const [x, y] = [12 + (i % 2) * (full / 2), height + 64 + 20 * Math.floor(i / 2)]
    pen.drawImage(swatch(entry), x, y, 28, 14)
    write(entry.label, "13px", x + 34, y + 12)
  })
  picture.toBlob((blob) => saveFile(`plurality-${name}.png`, blob))
})

document.getElementById("upload").addEventListener("change", ({target}) => {
  const [file] = target.files
  if (!file) return
  if (file.size > target.dataset.limit) act("upload", {name: file.name, data: null})
  else {
    const reader = new FileReader()
    reader.onload = () => act("upload", {name: file.name, data: reader.result.split(",")[1] ?? ""})
    reader.onerror = () => showNote(`${file.name} could not be read.`)
    reader.readAsDataURL(file)
  }
  target.value = "" // so that the same file can be chosen again
})

onClick("#copy", async () => {
  const command = document.getElementById("command")
  if (!command.textContent) return showNote("There is no command until the plan is valid.")
  getSelection().selectAllChildren(command)
  // A classroom address is plain http, where only the older call exists.
  const copied = await navigator.clipboard?.writeText(command.textContent).then(() => true, () => false)
  showNote(copied || document.execCommand("copy") ? "Copied. Paste it into a terminal." : "Press Ctrl-C to copy the command.")
})
