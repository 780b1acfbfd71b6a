// The stopes in plan, in long section and in three dimensions, in the framework's axes.

function colourOf(share) {
  const stops = [[255, 255, 255], [198, 224, 238], [126, 196, 168], [246, 219, 96], [236, 133, 56], [170, 36, 52]];
  const at = Math.min(Math.max(share, 0), 0.9999) * 5, low = Math.floor(at);
  return stops[low].map((channel, n) => Math.round(channel + (stops[low + 1][n] - channel) * (at - low)));
}

function legend(name, top) {
  const bar = element('span', {});
  bar.style.background = `linear-gradient(90deg, ${[0, 1, 2, 3, 4, 5].map(n => `rgb(${colourOf(n / 5)})`)})`;
  return element('div', {class: 'legend'}, `${name}: 0`, bar, `${shown(top)} or more. Stopes are outlined in black.`);
}

function trianglesOf([centimetres, corners]) {
  const point = n => [0, 1, 2].map(axis => centimetres[3 * corners[n] + axis] / 100), all = [];
  for (let n = 0; n < corners.length; n += 3) all.push([point(n), point(n + 1), point(n + 2)]);
  return all;
}

// A view along two axes: the grades, then whatever `trace` adds to the path, then a scale bar.
function flatView(views, raster, [u, v], layer, room, unit, trace) {
  const scale = Math.min(room / views.size[u], 0.8 * room / views.size[v]);
  const width = Math.max(130, Math.round(views.size[u] * scale)), height = Math.round(views.size[v] * scale) + 22;
  const canvas = element('canvas', {width: 2 * width, height: 2 * height, style: `width: ${width}px`}), pen = canvas.getContext('2d');
  const at = point => [point[u] * scale, (views.size[v] - point[v]) * scale];
  const across = views.size[u] * scale / raster.shape[u], up = views.size[v] * scale / raster.shape[v], cell = [layer, layer, layer];
  pen.scale(2, 2);
  for (cell[u] = 0; cell[u] < raster.shape[u]; ++cell[u]) {
    for (cell[v] = 0; cell[v] < raster.shape[v]; ++cell[v]) {
      const step = raster.cells.charCodeAt((cell[0] * raster.shape[1] + cell[1]) * raster.shape[2] + cell[2]) - 97;
      pen.fillStyle = `rgb(${colourOf(step / 25)})`;
      if (step > 0) pen.fillRect(cell[u] * across, (raster.shape[v] - 1 - cell[v]) * up, across + 0.5, up + 0.5);
    }
  }
  trace((from, to) => { pen.moveTo(...at(from)); pen.lineTo(...at(to)); });
  pen.lineWidth = 0.9;
  pen.stroke();
  const bar = roundStep(width / scale, 8);
  pen.fillStyle = '#1d2733';
  pen.font = '11px sans-serif';
  pen.fillRect(8, height - 12, bar * scale, 3);
  pen.fillText(`${shown(bar)} ${unit}`, 13 + bar * scale, height - 7);
  if (v === 1) {
    pen.fillText('N', width - 32, height - 7);
    pen.translate(width - 14, height - 11);
    pen.rotate(Math.atan2(views.north[0], views.north[1]));
    pen.fill(new Path2D('M0 -8L4 7L0 4L-4 7z'));
  }
  return canvas;
}

function plans(views, solids, unit) {
  return views.bands.slice(1).flatMap((top, band) => {
    const z = (top + views.bands[band]) / 2 - views.low[2] + 1e-3, cuts = [];
    for (const triangle of solids.flat()) {
      const ends = [];
      triangle.forEach((a, n) => {
        const b = triangle[(n + 1) % 3];
        if ((a[2] < z) !== (b[2] < z)) ends.push(a.map((from, axis) => from + (b[axis] - from) * (z - a[2]) / (b[2] - a[2])));
      });
      if (ends.length) cuts.push(ends);
    }
    return figure(`${shown(views.bands[band])} to ${shown(top)} ${unit}`, flatView(views, views.plan, [0, 1], band, 335, unit, line => cuts.forEach(cut => line(...cut))));
  }).reverse();
}

// Edges between a face that is seen and one that is not.
function longSection(views, solids, unit) {
  const u = views.strike;
  return flatView(views, views.section, [u, 2], 0, 860, unit, line => solids.forEach(solid => {
    const edges = new Map();
    for (const [a, b, c] of solid) {
      if ((b[u] - a[u]) * (c[2] - a[2]) - (c[u] - a[u]) * (b[2] - a[2]) <= 1e-9) continue;
      for (const [from, to] of [[a, b], [b, c], [c, a]])
        if (!edges.delete(`${to[u]} ${to[2]} ${from[u]} ${from[2]}`)) edges.set(`${from[u]} ${from[2]} ${to[u]} ${to[2]}`, [from, to]);
    }
    edges.forEach(edge => line(...edge));
  }));
}

function solidView(views, solids, shareOf, describe) {
  const canvas = element('canvas', {width: 1040, height: 560, id: 'solid-view', style: 'touch-action: none; cursor: grab'});
  const context = canvas.getContext('webgl', {antialias: true, preserveDrawingBuffer: true});
  if (!context || typeof THREE === 'undefined') return element('p', {}, 'The 3D view needs a browser with WebGL.');
  const positions = [], colours = [], owners = [], geometry = new THREE.BufferGeometry();
  solids.forEach((solid, n) => {
    // Shrunk a little, so that stopes which touch can be told apart.
    const points = solid.flat(), centre = [0, 1, 2].map(axis => sum(points.map(p => p[axis])) / points.length), shrink = solid.length > 20 ? 1 : 0.96;
    for (const point of points) {
      positions.push(...point.map((value, axis) => centre[axis] + (value - centre[axis]) * shrink - views.size[axis] / 2));
      colours.push(...colourOf(Math.max(0.12, shareOf(n))).map(channel => channel / 255));
      owners.push(n);
    }
  });
  geometry.setAttribute('position', new THREE.Float32BufferAttribute(positions, 3));
  geometry.setAttribute('color', new THREE.Float32BufferAttribute(colours, 3));
  geometry.computeVertexNormals();
  const mesh = new THREE.Mesh(geometry, new THREE.MeshLambertMaterial({vertexColors: THREE.VertexColors}));
  const scene = new THREE.Scene(), light = new THREE.DirectionalLight(0xffffff, 0.55), size = Math.hypot(...views.size);
  const camera = new THREE.PerspectiveCamera(30, 1040 / 560, size / 100, size * 20), renderer = new THREE.WebGLRenderer({canvas, context});
  scene.background = new THREE.Color(0xf1f4f7);
  scene.add(mesh, light, new THREE.AmbientLight(0xffffff, 0.55));
  camera.up.set(0, 0, 1);
  let bearing = -1.05, tilt = 0.4, distance = 1.35 * size, travelled = 0;
  const draw = () => {
    camera.position.set(Math.cos(bearing) * Math.cos(tilt), Math.sin(bearing) * Math.cos(tilt), Math.sin(tilt)).multiplyScalar(distance);
    camera.lookAt(0, 0, 0);
    light.position.set(Math.cos(bearing - 0.3), Math.sin(bearing - 0.3), 1.3);
    renderer.render(scene, camera);
  };
  const caption = element('p', {id: 'picked', class: 'hint'}, 'Drag to turn, hold Shift and scroll to zoom, and click a stope for its figures.');
  canvas.onpointerdown = () => { travelled = 0; };
  canvas.onpointermove = event => {
    if (!event.buttons) return;
    travelled += Math.abs(event.movementX) + Math.abs(event.movementY);
    bearing -= event.movementX / 150;
    tilt = Math.max(-1.5, Math.min(1.5, tilt + event.movementY / 150));
    draw();
  };
  canvas.onwheel = event => {
    if (!event.shiftKey) return;
    event.preventDefault();
    distance = Math.max(size / 20, Math.min(8 * size, distance * 1.001 ** (event.deltaY + event.deltaX)));
    draw();
  };
  canvas.onclick = event => {
    const frame = canvas.getBoundingClientRect(), ray = new THREE.Raycaster();
    ray.setFromCamera({x: 2 * (event.clientX - frame.left) / frame.width - 1, y: 1 - 2 * (event.clientY - frame.top) / frame.height}, camera);
    const hit = travelled < 5 && ray.intersectObject(mesh)[0];
    if (!hit) return;
    const picked = owners[3 * hit.faceIndex];
    geometry.attributes.color.copyArray(colours.map((channel, n) => owners[Math.floor(n / 3)] === picked ? [0.2, 0.3, 1][n % 3] : channel)).needsUpdate = true;
    caption.textContent = describe(picked);
    draw();
  };
  draw();
  return element('figure', {}, canvas, caption);
}
