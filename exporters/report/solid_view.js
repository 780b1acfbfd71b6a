// The stopes in three dimensions.

function solidView(scene) {
  const {views, solids} = scene;
  const canvas = element('canvas', {width: 1040, height: 560, id: 'solid-view', style: 'touch-action: none; cursor: grab'});
  const context = canvas.getContext('webgl', {antialias: true, preserveDrawingBuffer: true});
  if (!context || typeof THREE === 'undefined') return element('p', {}, 'The 3D view needs a browser with WebGL.');
  const positions = [], owners = [], geometry = new THREE.BufferGeometry();
  solids.forEach((solid, n) => {
    // Shrunk a little, so that stopes which touch can be told apart.
    const {centre, triangles} = solid, points = triangles.flat(), shrink = triangles.length > 20 ? 1 : 0.96;
    for (const point of points) {
      positions.push(...point.map((value, axis) => centre[axis] + (value - centre[axis]) * shrink - views.size[axis] / 2));
      owners.push(n);
    }
  });
  geometry.setAttribute('position', new THREE.Float32BufferAttribute(positions, 3));
  geometry.setAttribute('color', new THREE.Float32BufferAttribute(positions.length, 3));
  geometry.computeVertexNormals();
  const mesh = new THREE.Mesh(geometry, new THREE.MeshLambertMaterial({vertexColors: THREE.VertexColors}));
  const stage = new THREE.Scene(), light = new THREE.DirectionalLight(0xffffff, 0.55), size = Math.hypot(...views.size);
  const camera = new THREE.PerspectiveCamera(30, 1040 / 560, size / 100, size * 20), renderer = new THREE.WebGLRenderer({canvas, context});
  stage.background = new THREE.Color(0xf1f4f7);
  stage.add(mesh, light, new THREE.AmbientLight(0xffffff, 0.55));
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
  scene.listeners.push(() => {
    const colours = solids.map((_, n) => n === scene.state.stope ? [0.2, 0.3, 1] : scene.stopeColour(n).map(channel => channel / 255));
    owners.forEach((owner, n) => geometry.attributes.color.setXYZ(n, ...colours[owner]));
    geometry.attributes.color.needsUpdate = true;
    canvas.dataset.picked = scene.state.stope + 1 || '';
    draw();
  });
  return element('figure', {}, canvas, caption);
}
