// The stopes in three dimensions.

function solidView(scene) {
  const {views, solids} = scene;
  const canvas = element('canvas', {width: 1040, height: 560, id: 'solid-view', style: 'touch-action: none; cursor: grab'});
  const context = canvas.getContext('webgl', {antialias: true, preserveDrawingBuffer: true});
  if (!context || typeof THREE === 'undefined') return element('p', {}, 'The 3D view needs a browser with WebGL.');
  const ends = scene.headings.flatMap(({solid}) => [solid.low, solid.high]);
  const spans = views.size.map((size, axis) => range([0, size, ...ends.map(end => end[axis])])), middle = spans.map(([low, high]) => (low + high) / 2);
  const positions = [], owners = [], geometry = new THREE.BufferGeometry();
  solids.forEach((solid, n) => {
    // Shrunk a little, so that stopes which touch can be told apart.
    const {centre, triangles} = solid, points = triangles.flat(), shrink = triangles.length > 20 ? 1 : 0.96;
    for (const point of points) {
      positions.push(...point.map((value, axis) => centre[axis] + (value - centre[axis]) * shrink - middle[axis]));
      owners.push(n);
    }
  });
  geometry.setAttribute('position', new THREE.Float32BufferAttribute(positions, 3));
  geometry.setAttribute('color', new THREE.Float32BufferAttribute(positions.length, 3));
  geometry.computeVertexNormals();
  geometry.computeBoundingSphere();
  const mesh = new THREE.Mesh(geometry, new THREE.MeshLambertMaterial({vertexColors: THREE.VertexColors}));
  const stage = new THREE.Scene(), light = new THREE.DirectionalLight(0xffffff, 0.55), size = Math.hypot(...spans.map(([low, high]) => high - low));
  const camera = new THREE.PerspectiveCamera(30, 1040 / 560, size / 100, size * 20), renderer = new THREE.WebGLRenderer({canvas, context});
  stage.background = new THREE.Color(0xf1f4f7);
  stage.add(mesh, light, new THREE.AmbientLight(0xffffff, 0.55));
  const headings = Object.entries(headingColours).map(([kind, colour]) => {
    const shape = new THREE.BufferGeometry(), points = scene.headings.flatMap(heading => heading.kind === kind ? heading.solid.triangles.flat() : []);
    shape.setAttribute('position', new THREE.Float32BufferAttribute(points.flatMap(point => point.map((value, axis) => value - middle[axis])), 3));
    shape.computeVertexNormals();
    return points.length ? new THREE.Mesh(shape, new THREE.MeshLambertMaterial({color: colour})) : null;
  }).filter(Boolean);
  headings.forEach(own => stage.add(own));
  camera.up.set(0, 0, 1);
  let bearing = -1.05, tilt = 0.4, distance = 1.35 * size, travelled = 0;
  const draw = () => {
    camera.position.set(Math.cos(bearing) * Math.cos(tilt), Math.sin(bearing) * Math.cos(tilt), Math.sin(tilt)).multiplyScalar(distance);
    camera.lookAt(0, 0, 0);
    light.position.set(Math.cos(bearing - 0.3), Math.sin(bearing - 0.3), 1.3);
    renderer.render(stage, camera);
  };
  const caption = element('p', {class: 'hint'}, 'Drag to turn, and hold Shift and scroll to zoom.');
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
    if (hit) scene.pick(owners[3 * hit.faceIndex], -1);
  };
  // With a period chosen, the mine is as it stands at that period's end, and that period's own work is red.
  const begun = valuesOf(scene.tables.stopes, 'PERIOD'), advances = views.advances.map(([period, line]) => {
    const shape = new THREE.BufferGeometry();
    shape.setAttribute('position', new THREE.Float32BufferAttribute(line.map((centimetres, n) => centimetres / 100 - middle[n % 3]), 3));
    return Object.assign(new THREE.Line(shape, new THREE.LineBasicMaterial()), {period});
  });
  advances.forEach(own => stage.add(own));
  scene.listeners.push(() => {
    const {period, stope, showsHeadings} = scene.state, isThere = n => !period || (begun[n] && begun[n] <= period);
    const colours = solids.map((_, n) => n === stope ? [0.2, 0.3, 1] : period ? (begun[n] === period ? [0.85, 0.15, 0.1] : [0.7, 0.72, 0.75]) : scene.stopeColour(n).map(channel => channel / 255));
    owners.forEach((owner, n) => {
      geometry.attributes.color.setXYZ(n, ...colours[owner]);
      geometry.attributes.position.setXYZ(n, ...isThere(owner) ? positions.slice(3 * n, 3 * n + 3) : [0, 0, 0]);
    });
    geometry.attributes.color.needsUpdate = geometry.attributes.position.needsUpdate = true;
    headings.forEach(own => { own.visible = showsHeadings && !period; });
    advances.forEach(own => {
      own.visible = showsHeadings && own.period <= period;
      own.material.color.set(own.period === period ? 0xd9261a : 0x27364a);
    });
    canvas.dataset.shown = solids.filter((_, n) => isThere(n)).length;
    canvas.dataset.picked = scene.state.stope + 1 || '';
    draw();
  });
  if (!summary.plan || !begun) return element('figure', {}, canvas, caption);
  const slider = element('input', {type: 'range', min: 0, max: Math.max(1, range(begun)[1]), value: 0, id: 'period', 'aria-label': 'Period'}), title = element('b', {class: 'title'}, 'The whole design');
  slider.oninput = () => {
    scene.set({period: Number(slider.value)});
    title.textContent = scene.state.period ? `Period ${scene.state.period}` : 'The whole design';
  };
  return element('figure', {}, element('div', {class: 'bar'}, slider, title), canvas, caption);
}
