// The sliders and the presets.

const form = document.getElementById("controls");
const controls = [...form.querySelectorAll("[data-default]")];
const buttons = document.querySelectorAll("[data-preset]");
const presets = JSON.parse(document.getElementById("presets").textContent);
// A preset is a shape or a rhythm: it leaves the other, and the noise, as they are.
const setBy = (button) => controls.filter(({ name }) => name.match(button.parentElement.dataset.sets));

const valueIn = (changes, control) => Number(changes[control.name] ?? control.dataset.default);
const isAt = (changes) => (control) => Number(control.value) === valueIn(changes, control);

/** Return the settings that differ from the defaults, as a query. */
export function settings() {
  const changed = controls.filter((control) => !isAt({})(control));
  return String(new URLSearchParams(changed.map(({ name, value }) => [name, value])));
}

function showValues() {
  for (const slider of form.querySelectorAll("[type=range]")) {
    const number = slider.valueAsNumber.toFixed(slider.step < 1 ? 2 : 0).replace("-", "−");
    slider.ariaValueText = slider.previousElementSibling.textContent = `${number} ${slider.dataset.unit}`;
  }
  for (const group of form.querySelectorAll("details")) {
    group.querySelector(".tag").hidden = controls.filter((control) => group.contains(control)).every(isAt({}));
  }
  for (const button of buttons) button.ariaPressed = setBy(button).every(isAt(presets[button.dataset.preset]));
}

export function connectControls(onChange) {
  const changed = () => {
    showValues();
    if (form.reportValidity()) onChange();
  };
  const set = (which, changes) => {
    for (const control of which) control.value = valueIn(changes, control);
    changed();
  };
  form.addEventListener("input", changed);
  form.addEventListener("submit", (event) => event.preventDefault());
  for (const button of buttons) button.addEventListener("click", () => set(setBy(button), presets[button.dataset.preset]));
  document.getElementById("restore").addEventListener("click", () => set(controls, {}));
  document.getElementById("again").addEventListener("click", changed);
  changed();
}
