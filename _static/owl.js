// Sliders over ready-made frames, and solutions that open when a link points at them.

function wireSlider(box) {
  const { names, frames } = JSON.parse(box.dataset.stops);
  const input = box.querySelector("input");
  input.addEventListener("input", () => {
    box.querySelector("img").src = frames[input.value];
    box.querySelector("b").textContent = names[input.value];
    input.setAttribute("aria-valuetext", names[input.value]);
  });
}

function openLinkedSolution() {
  const section = document.getElementById(location.hash.slice(1));
  const solution = section?.querySelector(":scope > details.owl-solution");
  if (solution) solution.open = true;
}

// Anything that scrolls sideways must be reachable from the keyboard.
function makeScrollersFocusable() {
  const scrollers = "pre, .math, .cell_output .output, .pst-scrollable-table-container, table";
  for (const box of document.querySelectorAll(`article :is(${scrollers})`)) {
    if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
  }
}

document.addEventListener("DOMContentLoaded", () => {
  document.querySelectorAll(".owl-slider").forEach(wireSlider);
  openLinkedSolution();
  new ResizeObserver(makeScrollersFocusable).observe(document.body);
});
window.addEventListener("hashchange", openLinkedSolution);
