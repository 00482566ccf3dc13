// A double click or a double tap counts as one press. Its second half would land on the next step, on a button that
// has just changed its meaning, or on one that has just taken the first one's place.

const GUARDED = ".lesson button, .teacher-panel button, .notices button, #homework button"
const [DOUBLE_TAP, LONG_SERIES] = [350, 600] // milliseconds
let [countedAt, byTouch] = [-Infinity, false]

addEventListener("pointerdown", ({pointerType}) => {
  byTouch = pointerType !== "mouse"
})

addEventListener(
  "click",
  (event) => {
    if (!(event.target instanceof Element && event.target.closest(GUARDED))) return
    // `detail` counts the clicks of a series, but not every touch screen counts taps. It is 0 for a key.
    const {detail, timeStamp} = event
    const since = timeStamp - countedAt
    if (detail === 2 || (detail > 2 && since < LONG_SERIES) || (detail && byTouch && since < DOUBLE_TAP)) {
      event.stopPropagation()
      event.preventDefault()
    } else countedAt = timeStamp
  },
  {capture: true},
)
