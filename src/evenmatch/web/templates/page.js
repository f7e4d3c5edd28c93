// Files dropped anywhere fill the empty boxes in order; one dropped on a box goes there.
// A scheme says what its files are, so they all share the first box with it.
const upload = document.getElementById("upload");
if (upload) {
  const boxes = [...upload.querySelectorAll("input[type=file]")];
  for (const name of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(name, (event) => {
      event.preventDefault();
      upload.classList.toggle("dragging", name === "dragover");
    });
  }
  document.addEventListener("drop", ({ target, dataTransfer }) => {
    const files = [...dataTransfer.files];
    const withEarlier = [...boxes[0].files, ...files];
    if (withEarlier.some((file) => /\.(toml|evenmatch)$/i.test(file.name))) {
      return fill(boxes[0], new Map(withEarlier.map((file) => [file.name, file])).values());
    }
    const aimedAt = target.closest?.(".drop")?.querySelector("input");
    const free = boxes.filter((box) => box !== aimedAt && !box.files.length);
    const order = [...new Set([aimedAt, ...free, ...boxes])].filter(Boolean);
    files.slice(0, boxes.length).forEach((file, index) => fill(order[index], [file]));
  });
}

function fill(box, files) {
  const chosen = new DataTransfer();
  for (const file of files) chosen.items.add(file);
  box.files = chosen.files;
}

const progress = document.getElementById("status");
async function follow() {
  try {
    const answer = await fetch(progress.dataset.address);
    const { done, status } = answer.ok ? await answer.json() : { done: true };
    if (done) return location.reload();
    progress.textContent = status;
    setTimeout(follow, 200);
  } catch {
    progress.textContent = "evenmatch has stopped. Start it again with: evenmatch serve";
  }
}
if (progress) follow();
