// "What if?": lets the reader move, switch off and add samples. It lies over the map, which keeps the run's result.

// In the map's pixels: how near a mouse and a finger must come to a sample, and how far an arrow key moves it.
const GRIP = { mouse: 10, pen: 12, touch: 26 };
const KEY_STEP = 4;

function offerTrial(map) {
  let trial = null;
  const toggle = button("What if?", "What if?", () => {
    trial ??= new Trial(map);
    toggle.ariaPressed = trial.show(toggle.ariaPressed !== "true");
  });
  Object.assign(toggle, { className: "what-if", ariaPressed: false });
  map.figure.querySelector(".controls").prepend(toggle);
}

class Trial {
  constructor(map) {
    const model = new TrialModel(map.data.trial);
    const row = map.figure.querySelector(".map-row");
    Object.assign(this, { map, model, chosen: null, isShown: false, isSound: model.agreesWithRun });
    if (!this.isSound) {
      const text = "Changes cannot be tried on this map, as the page does not arrive at the run's own weights.";
      row.before(element("p", { className: "note no-trial", role: "alert" }, text));
      return;
    }
    this.canvas = element("canvas", { className: "trial", ariaHidden: true });
    this.figures = new TrialFigures(map, model);
    const banner = element(
      "p",
      { className: "note" },
      element("b", {}, "Trial. "),
      "This is not the run's result, and is never printed.",
    );
    const key = CHANGES.map(({ label, colour }) =>
      element("li", {}, element("i", { className: "area", style: `color:${colour}` }), label),
    );
    map.plot.append(this.canvas);
    row.before(element("div", { className: "trial trial-head" }, banner, this.figures.means));
    row.append(
      element(
        "div",
        { className: "trial trial-foot" },
        element("ul", { className: "key trial-key" }, ...key),
        ...this.tools(),
      ),
      element("div", { className: "trial" }, this.figures.ranks),
    );
    this.listen();
  }

  // Says whether it is now shown.
  show(isShown) {
    this.isShown = isShown && this.isSound;
    this.map.figure.classList.toggle("trying", this.isShown);
    if (this.isShown) this.choose(this.chosen);
    return this.isShown;
  }

  // The coordinates that the map's margins give.
  placeOf(index) {
    const { origin, step, coordinateScale } = this.map.data;
    const { x, y } = this.model.samples[index];
    return [x, y].map((steps, axis) => (origin[axis] + steps * step) * coordinateScale);
  }

  tools() {
    const { map, model } = this;
    const { noun, guard, measured, caveats } = model.data;
    const labelled = (text, control) => element("label", {}, `${text} `, control);
    const field = (change) =>
      element("input", { type: "number", step: "any", oninput: (event) => change(event.target.valueAsNumber) });
    const coordinate = (key, axis) =>
      field((at) => {
        if (Number.isNaN(at) || Math.abs(at) > 1e12) return;
        this.change({ [key]: (at / map.data.coordinateScale - map.data.origin[axis]) / map.data.step });
      });
    this.menu = element("select", {
      onchange: () => this.choose(this.menu.selectedIndex ? this.menu.selectedIndex - 1 : null),
    });
    this.place = [coordinate("x", 0), coordinate("y", 1)];
    this.value = field((value) => this.change({ value }));
    this.valueLabel = labelled(`Its ${measured?.name}`, this.value);
    this.switch = element("button", { type: "button", onclick: () => this.switchChosen() });
    this.guard = element("input", { type: "checkbox", onchange: () => this.switchGuard() });
    const add = () => this.choose(model.add(map.view.centreX, map.view.centreY));
    const reset = () => {
      model.reset();
      this.choose(null);
    };
    const help =
      `With the map in focus, the arrow keys move the chosen ${noun} (farther with Shift), Delete switches it ` +
      "off or on, and Escape lets it go. x and y are those in the map's margins.";
    return [
      element(
        "div",
        { className: "trial-tools" },
        labelled(`Chosen ${noun}`, this.menu),
        labelled("x", this.place[0]),
        labelled("y", this.place[1]),
        this.valueLabel,
        this.switch,
      ),
      element(
        "div",
        { className: "trial-tools" },
        button(`Add a ${noun}`, `Add a ${noun}`, add),
        button("Reset the trial", "Reset the trial", reset),
        guard ? element("label", {}, this.guard, ` ${guard.label}`) : "",
        saveButton("CSV", "the trial's weights", () => this.save()),
      ),
      element("p", { className: "note" }, [...caveats, help].join(" ")),
    ];
  }

  save() {
    this.model.solve();
    this.figures.save((index) => this.placeOf(index));
  }

  choose(index) {
    const { samples } = this.model;
    this.chosen = index;
    if (this.menu.length !== samples.length + 1)
      this.menu.replaceChildren(new Option("None"), ...samples.map(({ id }) => new Option(id)));
    this.menu.selectedIndex = index === null ? 0 : index + 1;
    this.value.value = Number.isFinite(samples[index]?.value) ? samples[index].value : "";
    this.refresh();
  }

  change(properties) {
    Object.assign(this.model.samples[this.chosen], properties);
    this.refresh();
  }

  switchChosen() {
    this.change({ isOn: !this.model.samples[this.chosen].isOn });
  }

  switchGuard() {
    const { map, model } = this;
    model.isGuardSwitched = !model.isGuardSwitched;
    const [now, seen] = [boxOf(model.outline.flatMap(({ rings }) => rings)), map.view.box];
    const isCut = now.left < seen.left || now.right > seen.right || now.bottom < seen.bottom || now.top > seen.top;
    if (isCut && map.view === map.home) map.fit(now);
    this.refresh();
  }

  // However often it is called, the work is done once for each frame of the screen.
  refresh() {
    if (!this.isShown) return;
    const { model, chosen } = this;
    const { guard, measured } = model.data;
    this.place.forEach((input, axis) => {
      input.disabled = chosen === null;
      if (document.activeElement !== input)
        input.value = chosen === null ? "" : Number(this.placeOf(chosen)[axis].toPrecision(10));
    });
    this.valueLabel.hidden = !measured || model.hasSupports || chosen === null || !model.isAdded(chosen);
    Object.assign(this.switch, {
      disabled: chosen === null,
      textContent: model.samples[chosen]?.isOn === false ? "Switch on" : "Switch off",
    });
    this.guard.checked = guard?.isOn !== model.isGuardSwitched;
    this.map.figure.ariaBusy = true;
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      model.solve();
      new TrialPainter(this.map, this.canvas, model, this.chosen).paint();
      this.figures.show(this.chosen);
      this.map.figure.ariaBusy = false;
    });
  }

  // The sample that an event is on, or null.
  sampleAt(event) {
    const { view, plot } = this.map;
    const [x, y] = pointerOn(plot, event, view.width);
    let [nearest, least] = [null, ((GRIP[event.pointerType] ?? GRIP.mouse) * view.width) / plot.clientWidth];
    this.model.samples.forEach((sample, index) => {
      // The chosen one is easier to pick up again in a crowd.
      const distance =
        Math.hypot(view.x(sample.x) - x, view.y(sample.y) - y) * (index === this.chosen ? 0.6 : 1) -
        (index === this.chosen);
      if (distance < least) [nearest, least] = [index, distance];
    });
    return nearest;
  }

  listen() {
    const { map, model, canvas } = this;
    const at = (event) => pointerOn(map.plot, event, map.view.width);
    let grip = null;
    // A press that misses every sample goes on to the map, which pans.
    canvas.addEventListener("pointerdown", (event) => {
      const index = event.button === 0 && event.isPrimary ? this.sampleAt(event) : null;
      if (index === null) return;
      event.stopPropagation();
      event.preventDefault();
      canvas.setPointerCapture(event.pointerId);
      map.canvas.focus({ preventScroll: true });
      grip = { from: at(event), ...model.samples[index], pointer: event.pointerId };
      this.choose(index);
    });
    canvas.addEventListener("pointermove", (event) => {
      event.stopPropagation();
      canvas.style.cursor = grip ? "grabbing" : this.sampleAt(event) === null ? "" : "grab";
      if (event.pointerId !== grip?.pointer) return;
      const [dx, dy] = at(event).map((pixel, axis) => pixel - grip.from[axis]);
      // A click or a tap chooses a sample, and must not nudge it.
      grip.isMoving ||= Math.hypot(dx, dy) > 3;
      if (grip.isMoving) this.change({ x: grip.x + dx / map.view.scale, y: grip.y - dy / map.view.scale });
    });
    canvas.addEventListener("lostpointercapture", () => (grip = null));
    canvas.addEventListener("mousedown", (event) => event.preventDefault());
    map.plot.addEventListener("keydown", (event) => this.press(event), { capture: true });
    for (const name of ["move", "restyle"]) map.addEventListener(name, () => this.refresh());
  }

  press(event) {
    if (!this.isShown || this.chosen === null || event.ctrlKey || event.metaKey || event.altKey) return;
    const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    const { x, y } = this.model.samples[this.chosen];
    const step = (KEY_STEP * (event.shiftKey ? 8 : 1)) / this.map.view.scale;
    if (way) this.change({ x: x + way[0] * step, y: y + way[1] * step });
    else if (event.key === "Delete" || event.key === "Backspace") this.switchChosen();
    else if (event.key === "Escape") this.choose(null);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}
