// The shelves are drawn by shelves.html. This lets a port be chosen, and marks the ports of what is chosen.

class ShelvesView {
  constructor(section) {
    this.box = section.querySelector(".racks");
    this.box.onclick = ({ target: { dataset } }) => dataset.kind && toggle(dataset.kind, Number(dataset.key), this);
  }

  show(origin) {
    for (const rack of this.box.children) rack.classList.toggle("chosen", Boolean(selection?.site.has(Number(rack.dataset.site))));
    for (const port of this.box.querySelectorAll("i[data-kind]")) {
      port.classList.toggle("chosen", Boolean(selection?.[port.dataset.kind].has(Number(port.dataset.key))));
    }
    if (origin !== this) this.box.scrollTop = this.box.querySelector(".chosen")?.offsetTop ?? this.box.scrollTop;
  }
}
