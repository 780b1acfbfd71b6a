// Plans and sections: stepped through, zoomed, panned and picked from.

// Calls visit(code, first column, last column + 1, first line, last line + 1) for each run of a raster.
function eachRun(raster, visit) {
  let line = 0;
  for (const [, runs, repeats] of raster.matchAll(/([^;=]*);(=*)/g)) {
    let column = 0;
    for (const [, letter, count] of runs.matchAll(/([A-Za-z])(\d*)/g)) {
      const code = letter.charCodeAt(0) - (letter < 'a' ? 65 : 71), end = column + (count ? Number(count) : 1);
      if (code) visit(code, column, end, line, line + 1 + repeats.length);
      column = end;
    }
    line += 1 + repeats.length;
  }
}

class FlatView {
  constructor(scene, stack, number, width, height) {
    Object.assign(this, {scene, stack, width, height});
    this.canvas = element('canvas', {width: 2 * width, height: 2 * height, style: `width: ${width}px`});
    this.pen = this.canvas.getContext('2d');
    this.fit();
    this.goTo(number);
  }

  fit() {
    const [across, up] = [this.stack.u, this.stack.v].map(axis => this.scene.views.size[axis]);
    this.scale = this.wholeScale = Math.min(this.width / across, this.height / up);
    this.middle = [across / 2, up / 2];
  }

  goTo(number) {
    const {scene, stack} = this;
    this.number = Math.max(0, Math.min(stack.planes.length - 1, number));
    this.plane = stack.planes[this.number];
    const {at} = this.plane, isThrough = at === undefined;
    const cut = solids => solids.map(solid => isThrough ? outlineOf(solid, stack) : cutOf(solid, stack, at));
    [this.stopes, this.undiluted, this.designs] = [scene.solids, isThrough ? [] : scene.undiluted, scene.designs].map(cut);
    // Each piece is marked on the nearest plane, and on any that passes through it.
    const isInView = ({centre}) => centre[stack.axis] >= 0 && centre[stack.axis] <= scene.views.size[stack.axis];
    const isOnIt = piece => (piece.low[stack.axis] < at && at < piece.high[stack.axis]) || (isInView(piece) && this.nearest(piece) === this.number);
    this.pieces = scene.pieces.flatMap((piece, n) => isThrough || isOnIt(piece) ? [n] : []);
  }

  nearest(thing) {
    const away = this.stack.planes.map(plane => Math.abs((plane.at ?? 0) - thing.centre[this.stack.axis]));
    return away.indexOf(Math.min(...away));
  }

  // Brings what was picked elsewhere into sight.
  follow(thing) {
    const isCut = this.scene.state.stope >= 0 ? this.stopes[this.scene.state.stope].length : this.pieces.includes(this.scene.state.piece);
    if (!isCut) this.goTo(this.nearest(thing));
    const centre = [thing.centre[this.stack.u], thing.centre[this.stack.v]], [x, y] = this.onScreen(...centre);
    if (x < 0 || y < 0 || x > this.width || y > this.height) this.middle = centre;
  }

  onScreen(u, v) { return [this.width / 2 + (u - this.middle[0]) * this.scale, this.height / 2 - (v - this.middle[1]) * this.scale]; }
  under(event) {
    const frame = this.canvas.getBoundingClientRect(), shrink = this.width / frame.width;
    return [this.middle[0] + ((event.clientX - frame.left) * shrink - this.width / 2) / this.scale,
            this.middle[1] - ((event.clientY - frame.top) * shrink - this.height / 2) / this.scale];
  }
  zoom(times, about = this.middle) {
    const scale = Math.max(this.wholeScale / 2, Math.min(300 * this.wholeScale, this.scale * times));
    this.middle = this.middle.map((at, n) => about[n] + (at - about[n]) * this.scale / scale);
    this.scale = scale;
    this.draw();
  }

  get title() {
    const {axis, planes} = this.stack, {at} = this.plane;
    if (at === undefined) return 'Long section, over the richest rock across strike';
    const place = `${this.axisName(axis)} ${shown(Math.round((this.scene.views.low[axis] + at + this.shift(axis)) * 10) / 10)}`;
    const levels = [...new Set(valuesOf(this.scene.tables.stopes, 'LEVELID').filter((_, n) => this.stopes[n].length))];
    return `${axis === 2 ? 'Plan' : 'Section'} ${this.number + 1} of ${planes.length}, at ${place}${axis === 2 && levels.length === 1 ? `: level ${levels[0]}` : ''}`;
  }

  // Where the framework is turned, its axes are not the world's.
  isWorlds(axis) { return this.scene.views.rotation[axis][axis] > 1 - 1e-9; }
  axisName(axis) { return this.isWorlds(axis) ? ['east', 'north', 'elevation'][axis] : `framework ${'XYZ'[axis]}`; }
  shift(axis) { return this.isWorlds(axis) ? this.scene.views.origin[axis] - this.scene.views.low[axis] : 0; }

  drawRaster(raster, colour) {
    const {pen} = this, snap = pixels => Math.round(2 * pixels) / 2;
    const xs = this.stack.us.map(u => snap(this.onScreen(u / 100, 0)[0])), ys = this.stack.vs.map(v => snap(this.onScreen(0, v / 100)[1]));
    const paths = [];
    eachRun(raster, (code, first, last, bottom, top) => {
      if (xs[last] > 0 && xs[first] < this.width && ys[bottom] > 0 && ys[top] < this.height)
        (paths[code] ??= []).push([xs[first], ys[top], xs[last] - xs[first], ys[bottom] - ys[top]]);
    });
    paths.forEach((boxes, code) => {
      pen.fillStyle = colour(code);
      boxes.forEach(box => pen.fillRect(...box));
    });
  }

  stroke(segments, colour, width, dash = []) {
    const {pen} = this;
    pen.beginPath();
    for (const [u0, v0, u1, v1] of segments) {
      pen.moveTo(...this.onScreen(u0, v0));
      pen.lineTo(...this.onScreen(u1, v1));
    }
    Object.assign(pen, {strokeStyle: colour, lineWidth: width, lineCap: dash.length ? 'butt' : 'round'});
    pen.setLineDash(dash);
    pen.stroke();
  }

  // Triangles from one point to each segment add up to what the segments surround.
  fill(segments, colour, pen = this.pen) {
    if (!segments.length) return;
    const hub = this.onScreen(segments[0][0], segments[0][1]);
    pen.beginPath();
    for (const [u0, v0, u1, v1] of segments) {
      pen.moveTo(...hub);
      pen.lineTo(...this.onScreen(u0, v0));
      pen.lineTo(...this.onScreen(u1, v1));
    }
    pen.fillStyle = colour;
    pen.fill();
  }

  drawGround() {
    const {scene: {views}, stack, plane} = this, barred = 'rgba(90, 60, 120, 0.35)';
    const segmentsOf = numbers => Array.from({length: numbers.length / 4}, (_, n) => numbers.slice(4 * n, 4 * n + 4).map(cm => cm / 100));
    if (plane.at !== undefined) this.drawRaster(plane.rasters.at(-1), () => barred);
    plane.exclude.forEach(numbers => this.fill(segmentsOf(numbers), barred));
    for (const numbers of plane.include) {
      // All is shaded on a sheet of its own, and what is included rubbed out.
      const sheet = element('canvas', {width: this.width, height: this.height}), pen = sheet.getContext('2d');
      pen.fillStyle = barred;
      pen.fillRect(0, 0, this.width, this.height);
      pen.globalCompositeOperation = 'destination-out';
      this.fill(segmentsOf(numbers), 'black', pen);
      this.pen.drawImage(sheet, 0, 0);
    }
    for (const [bottom, top] of views.sills) {
      const [low, high] = stack.v === 2 ? [bottom, top] : bottom < plane.at && plane.at < top ? [0, views.size[1]] : [0, 0], far = views.size[stack.u];
      this.fill([[0, low, far, low], [far, low, far, high], [far, high, 0, high]], barred);
    }
  }

  drawGrid() {
    const {pen, stack} = this, step = roundStep(this.width / this.scale, this.width / 110);
    Object.assign(pen, {fillStyle: '#55616e', font: '11px sans-serif'});
    [stack.u, stack.v].forEach((axis, n) => {
      const base = this.scene.views.low[axis] + this.shift(axis), half = [this.width, this.height][n] / 2 / this.scale;
      for (let tick = Math.ceil((base + this.middle[n] - half) / step); tick * step < base + this.middle[n] + half; ++tick) {
        const at = tick * step - base, [x, y] = this.onScreen(at, at), label = `${shown(tick * step)}${this.isWorlds(axis) ? [' E', ' N', ''][axis] : ''}`;
        this.stroke([n === 0 ? [at, -1e5, at, 1e5] : [-1e5, at, 1e5, at]], 'rgba(60, 70, 85, 0.14)', 0.5);
        if (n === 0 ? x > 55 : y < this.height - 22) pen.fillText(label, ...n === 0 ? [x + 3, this.height - 5] : [4, y - 3]);
      }
    });
    if (stack.v !== 1) return;
    const north = this.scene.views.rotation[1];
    pen.fillText('N', this.width - 34, 20);
    pen.translate(this.width - 16, 16);
    pen.rotate(Math.atan2(north[0], north[1]));
    pen.fill(new Path2D('M0 -9L5 8L0 4L-5 8z'));
  }

  drawStopes() {
    const {scene, pen} = this, {state} = scene;
    if (state.fillsStopes) this.stopes.forEach((segments, n) => segments.length && this.fill(segments, `rgb(${scene.stopeColour(n)})`));
    if (state.showsSkins) this.stroke(this.undiluted.flat(), '#39444f', 0.6, [3, 2]);
    this.stroke(this.designs.flat(), '#d81b8c', 1.5);
    this.stroke(this.stopes.flat(), '#10161d', 1);
    this.stroke(scene.views.raises.map(ends => ends.flatMap(end => [end[this.stack.u] + 1e-3 * (end === ends[0]), end[this.stack.v]])), '#b2381e', this.stack.v === 1 ? 7 : 3);
    Object.assign(pen, {fillStyle: '#10161d', font: '11px sans-serif', textAlign: 'center'});
    this.stopes.forEach((segments, n) => {
      if (!segments.length || this.plane.at === undefined) return;
      const [us, vs] = [0, 1].map(axis => range(segments.map(segment => segment[axis])));
      if (Math.min(us[1] - us[0], vs[1] - vs[0]) * this.scale > 24) pen.fillText(n + 1, ...this.onScreen((us[0] + us[1]) / 2, (vs[0] + vs[1]) / 2 - 4 / this.scale));
    });
    pen.textAlign = 'left';
    if (state.stope < 0) return;
    this.fill(this.stopes[state.stope], 'rgba(40, 80, 255, 0.35)');
    this.stroke(this.stopes[state.stope], '#1436e0', 2.5);
  }

  // A plan shows what lies between its stopes' floors and its plane, and a section what is within half a stope of it.
  drawHeadings() {
    const {scene, stack: {axis, u, v}, plane: {at}} = this, cut = scene.solids.filter((_, n) => this.stopes[n].length);
    const [low, high] = at === undefined ? [-Infinity, Infinity] : axis === 2 ? [cut.length ? range(cut.map(solid => solid.low[2]))[0] - 3 : at - 12, at] : [at - 8, at + 8];
    for (const {kind, legs} of scene.headings) {
      const seen = legs.filter(([from, to]) => Math.max(from[axis], to[axis]) >= low && Math.min(from[axis], to[axis]) <= high).map(([from, to]) => {
        const share = edge => from[axis] === to[axis] ? Number(edge === high) : Math.max(0, Math.min(1, (edge - from[axis]) / (to[axis] - from[axis])));
        return [low, high].flatMap(edge => [u, v].map(a => from[a] + (to[a] - from[a]) * share(edge) + 1e-3 * (edge === high)));
      });
      if (seen.length) this.stroke(seen, headingColours[kind], kind === 'raise' && axis === 2 ? 7 : Math.max(1.5, Math.min(3, 2 * this.scale)));
    }
  }

  marker(n) {
    const {centre} = this.scene.pieces[n], values = valuesOf(this.scene.tables.missed_ore, 'VALUE');
    return [...this.onScreen(centre[this.stack.u], centre[this.stack.v]), 2.5 + 8 * Math.sqrt(values[n] / values[0])];
  }

  drawPieces() {
    const {scene, pen} = this, rules = valuesOf(scene.tables.missed_ore, 'RULE'), order = valuesOf(scene.tables.missed_by_rule, 'RULE');
    pen.setLineDash([]);
    for (const n of this.pieces) {
      const isPicked = n === scene.state.piece;
      Object.assign(pen, {fillStyle: ruleColour(order.indexOf(rules[n])), strokeStyle: isPicked ? '#1436e0' : 'white', lineWidth: isPicked ? 3 : 0.8});
      pen.beginPath();
      pen.arc(...this.marker(n), 0, 7);
      pen.fill();
      pen.stroke();
    }
  }

  draw() {
    const {scene, pen} = this, {state} = scene;
    pen.setTransform(2, 0, 0, 2, 0, 0);
    pen.clearRect(0, 0, this.width, this.height);
    pen.globalAlpha = state.fillsStopes ? 0.25 : 1;
    this.drawRaster(this.plane.rasters[state.layer], code => `rgb(${scene.rockColour(code)})`);
    pen.globalAlpha = 1;
    if (state.showsGround) this.drawGround();
    this.drawStopes();
    if (state.showsHeadings) this.drawHeadings();
    if (state.showsPieces) this.drawPieces();
    this.drawGrid();
    return this.canvas;
  }

  pickAt(u, v) {
    const [x, y] = this.onScreen(u, v), isHit = n => Math.hypot(this.marker(n)[0] - x, this.marker(n)[1] - y) <= this.marker(n)[2] + 1;
    const piece = this.scene.state.showsPieces ? this.pieces.findLast(isHit) ?? -1 : -1;
    // Where stopes lie behind each other, each click takes the next.
    const stopes = this.stopes.flatMap((segments, n) => surrounds(segments, u, v) ? [n] : []);
    this.scene.pick(piece >= 0 ? -1 : stopes[(stopes.indexOf(this.scene.state.stope) + 1) % stopes.length] ?? -1, piece, this);
  }

  inWords(u, v) {
    const {stack, scene, plane} = this, point = [0, 0, 0];
    let found = 0;
    eachRun(plane.rasters[scene.state.layer], (code, first, last, bottom, top) => {
      if (stack.us[first] <= 100 * u && 100 * u < stack.us[last] && stack.vs[bottom] <= 100 * v && 100 * v < stack.vs[top]) found = code;
    });
    [point[stack.u], point[stack.v], point[stack.axis]] = [u, v, plane.at];
    return (plane.at === undefined ? '' : `${scene.inWorld(point).map(at => at.toFixed(1)).join(', ')}: `) + scene.rockInWords(found);
  }
}

const ruleColour = number => ['#1f3a93', '#111111', '#8d2f97', '#00796b', '#795548', '#e91e8c', '#607d8b', '#0288d1'][Math.min(number, 7)];

// The same plane in a frame of its own proportions.
function sheetOf(scene, stack, number, width) {
  const [across, up] = [stack.u, stack.v].map(axis => scene.views.size[axis]);
  const view = new FlatView(scene, stack, number, width, Math.round(Math.max(0.35 * width, Math.min(1.2 * width, width * up / across))));
  return figure(view.title, view.draw());
}

function flatViewer(scene, stack, id) {
  const [across, up] = [stack.u, stack.v].map(axis => scene.views.size[axis]);
  const cuts = stack.planes.map(({at}) => scene.solids.filter(solid => solid.low[stack.axis] < at && at < solid.high[stack.axis]).length);
  const view = new FlatView(scene, stack, cuts.indexOf(Math.max(...cuts)), 1040, Math.round(Math.max(380, Math.min(660, 1040 * up / across))));
  const {canvas} = view, title = element('b', {class: 'title'}), readout = element('span', {class: 'hint'});
  const slider = element('input', {type: 'range', min: 0, max: stack.planes.length - 1, 'aria-label': 'Which plane'});
  const show = () => {
    title.textContent = view.title + (view.plane.isCutShort ? ' (some regions are too detailed to draw)' : '');
    slider.value = view.number;
    canvas.dataset.picked = view.stopes[scene.state.stope]?.length ? scene.state.stope + 1 : '';
    view.draw();
  };
  const goTo = number => { view.goTo(number); show(); };
  const button = (label, name, action) => Object.assign(element('button', {title: name, 'aria-label': name}, label), {onclick: action});
  const steps = stack.planes.length > 1 ? [button('◀', 'Previous', () => goTo(view.number - 1)), slider, button('▶', 'Next', () => goTo(view.number + 1))] : [];
  slider.oninput = () => goTo(Number(slider.value));
  let travelled = 0;
  Object.assign(canvas, {
    tabIndex: 0,
    onpointerdown: () => { travelled = 0; },
    onpointermove: event => {
      readout.textContent = event.buttons ? '' : view.inWords(...view.under(event));
      if (!event.buttons) return;
      const pace = view.width / canvas.getBoundingClientRect().width / view.scale;
      travelled += Math.abs(event.movementX) + Math.abs(event.movementY);
      view.middle = [view.middle[0] - event.movementX * pace, view.middle[1] + event.movementY * pace];
      view.draw();
    },
    onclick: event => travelled < 5 && view.pickAt(...view.under(event)),
    onwheel: event => {
      if (!event.shiftKey && !event.ctrlKey && document.activeElement !== canvas) return;
      event.preventDefault();
      view.zoom(0.998 ** (event.deltaY + event.deltaX), view.under(event));
    },
    onkeydown: event => {
      const by = {ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1}[event.key];
      if (!by) return;
      event.preventDefault();
      goTo(view.number + by);
    }});
  scene.listeners.push((change, from) => {
    if ('stope' in change && from !== view && scene.picked) view.follow(scene.picked);
    show();
  });
  show();
  return element('figure', {id, class: 'viewer'}, element('div', {class: 'bar'}, steps,
    button('+', 'Zoom in', () => view.zoom(1.6)), button('−', 'Zoom out', () => view.zoom(1 / 1.6)), button('Fit', 'Show it all', () => { view.fit(); show(); }), title, readout), canvas);
}
