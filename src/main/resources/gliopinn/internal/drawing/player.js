// Replaces the note under an animation's still by a button, a slider and the frame's label.
function (root, { pieces, frames, labels, still }) {
  // A whole play takes about 12 seconds, but a frame stays long enough to be seen.
  const milliseconds = Math.min(500, Math.max(60, 12000 / frames.length));
  const image = root.querySelector("img");
  const bar = document.createElement("div");
  bar.style.cssText = "display:flex;flex-wrap:wrap;align-items:center;gap:0 0.7em;padding:0.4em";
  bar.innerHTML = `<button type="button" style="width:5em;min-height:2.2em;font:inherit;color:#000;
      background:#eee;border:1px solid #555;border-radius:4px;cursor:pointer">Play</button>
    <input type="range" aria-label="Frame" min="0" max="${frames.length - 1}" value="${still}"
      style="flex:1;min-width:0;height:2.2em;accent-color:#0072b2;color-scheme:light">
    <div style="flex-basis:100%;min-height:3em;padding-top:0.3em"></div>`;
  root.querySelector("p").replaceWith(bar);
  const [button, slider, label] = bar.children;
  let timer = 0;

  function show(k) {
    const svg = frames[k].map((piece) => pieces[piece]).join("");
    image.src = "data:image/svg+xml," + encodeURIComponent(svg);
    slider.value = k;
    label.innerHTML = `Frame ${k + 1} of ${frames.length}: <b>${labels[k]}</b>`;
    slider.setAttribute("aria-valuetext", label.textContent);
  }

  function pause() {
    clearInterval(timer);
    timer = 0;
    button.textContent = "Play";
  }

  function play() {
    if (slider.value === slider.max) show(0);
    button.textContent = "Pause";
    timer = setInterval(() => {
      show(slider.valueAsNumber + 1);
      if (slider.value === slider.max) pause();
    }, milliseconds);
  }

  button.addEventListener("click", () => (timer ? pause() : play()));
  slider.addEventListener("input", () => {
    pause();
    show(slider.valueAsNumber);
  });
  // JupyterLab would take the arrows and Enter for moving between cells.
  for (const control of [button, slider]) control.dataset.lmSuppressShortcuts = "true";
  show(still);
}
