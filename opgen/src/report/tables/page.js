const data = JSON.parse(document.getElementById("causes").textContent);

function element(name, ...content) {
  const node = document.createElement(name);
  node.append(...content);
  return node;
}

document.getElementById("matrix").addEventListener("click", ({ target }) => {
  const cell = target.dataset.cell;
  if (!cell) return;
  document.querySelector(".chosen")?.classList.remove("chosen");
  target.classList.add("chosen");
  const [a, b] = cell.split(" ").map((index) => data.symbols[index]);
  const marks = [...target.textContent].filter((mark) => mark in data.marks);
  const causes = (data.cells[cell] ?? []).map(([sign, alternative, reason]) => {
    const [line, text] = data.alternatives[alternative];
    return element("li",
      element("code", `${a} ${sign} ${b}`), ` from line ${line}:`, element("br"),
      element("code", text), element("br"), reason);
  });
  document.getElementById("detail").replaceChildren(
    element("h3", `${a} then ${b}`),
    ...marks.map((mark) => element("p", `This is ${data.marks[mark]}.`)),
    element("ul", ...causes));
});
