// Files dropped anywhere fill the empty boxes in order; one dropped on a box goes there.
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
    const aimedAt = target.closest?.(".drop")?.querySelector("input");
    const free = boxes.filter((box) => box !== aimedAt && !box.files.length);
    const order = [...new Set([aimedAt, ...free, ...boxes])].filter(Boolean);
    [...dataTransfer.files].slice(0, boxes.length).forEach((file, index) => {
      const one = new DataTransfer();
      one.items.add(file);
      order[index].files = one.files;
    });
  });
}

const allSeats = document.getElementById("all-seats");
if (allSeats) {
  allSeats.hidden = false;
  allSeats.addEventListener("input", ({ target }) => {
    if (target.value) for (const box of document.getElementsByName("seats")) box.value = target.value;
  });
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
