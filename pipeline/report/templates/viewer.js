// A z-buffer on a 2D canvas: it needs no network and no WebGL, which locked-down office machines often lack.
(() => {
  const byId = (id) => document.getElementById(id);
  const unpack = (text, Kind) => new Kind(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
  const scene = JSON.parse(byId("scene").textContent);
  const pieces = scene.bodies.flatMap((body, index) => body.pieces.map((piece) => ({
    index,
    points: unpack(piece.points, Int16Array),
    quads: unpack(piece.quads, Uint32Array),
    copies: piece.copies,
    fields: Object.fromEntries(Object.entries(piece.fields).map(([name, text]) => [name, unpack(text, Uint8Array)])),
  })));
  const stops = [[70, 90, 200], [40, 170, 235], [60, 225, 150], [200, 230, 60], [250, 150, 40], [190, 30, 10]];
  const colours = Array.from({ length: 256 }, (_, level) => {
    const place = (level / 256) * (stops.length - 1), low = Math.floor(place);
    return stops[low].map((value, channel) => value + (place - low) * (stops[low + 1][channel] - value));
  });
  byId("scale").style.background = `linear-gradient(to right, ${stops.map((stop) => `rgb(${stop})`)})`;

  const canvas = byId("view"), { width, height } = canvas, context = canvas.getContext("2d");
  const image = context.createImageData(width, height), pixels = image.data, depth = new Float32Array(width * height);
  const view = { yaw: -1.0, pitch: 0.35, zoom: scene.parting === 2 ? 0.8 : 1, x: 0, y: 0 };

  function triangle(screen, values, a, b, c) {
    const ax = screen[3 * a], ay = screen[3 * a + 1], az = screen[3 * a + 2];
    const ux = screen[3 * b] - ax, uy = screen[3 * b + 1] - ay, uz = screen[3 * b + 2] - az;
    const vx = screen[3 * c] - ax, vy = screen[3 * c + 1] - ay, vz = screen[3 * c + 2] - az;
    const area = ux * vy - uy * vx;
    if (!area) return;
    const light = 0.5 + (0.5 * Math.abs(area)) / Math.hypot(uy * vz - uz * vy, uz * vx - ux * vz, area);
    const right = Math.min(width - 1, ax + Math.max(0, ux, vx)), bottom = Math.min(height - 1, ay + Math.max(0, uy, vy));
    for (let y = Math.max(0, Math.ceil(ay + Math.min(0, uy, vy))); y <= bottom; y++) {
      for (let x = Math.max(0, Math.ceil(ax + Math.min(0, ux, vx))); x <= right; x++) {
        const s = ((x - ax) * vy - (y - ay) * vx) / area, t = ((y - ay) * ux - (x - ax) * uy) / area;
        const z = az + s * uz + t * vz, at = y * width + x;
        if (s < 0 || t < 0 || s + t > 1 || z <= depth[at]) continue;
        depth[at] = z;
        const colour = colours[Math.round(values[a] + s * (values[b] - values[a]) + t * (values[c] - values[a]))];
        for (let channel = 0; channel < 3; channel++) pixels[4 * at + channel] = light * colour[channel];
      }
    }
  }

  function draw() {
    pixels.fill(255);
    depth.fill(-Infinity);
    const scale = (0.5 * height * view.zoom) / 32767;
    const cy = Math.cos(view.yaw), sy = Math.sin(view.yaw), cp = Math.cos(view.pitch), sp = Math.sin(view.pitch);
    pieces.forEach(({ index, points, quads, copies, fields }) => {
      if (!byId(`body${index}`).checked) return;
      const shift = [0, 0, 0], screen = new Float32Array(points.length);
      shift[scene.parting] = (index - 0.5) * 400 * byId("apart").value;
      for (let i = 0; i < points.length; i += 3) {
        const y = points[i + 1] + shift[1], z = points[i + 2] + shift[2], near = cy * z - sy * points[i];
        screen[i] = width / 2 + view.x + scale * (cy * points[i] + sy * z);
        screen[i + 1] = height / 2 + view.y - scale * (cp * y - sp * near);
        screen[i + 2] = scale * (sp * y + cp * near);
      }
      const values = fields[byId("field").value], size = values.length / copies;
      for (let first = 0; first < values.length; first += size) {
        for (let i = 0; i < quads.length; i += 4) {
          triangle(screen, values, first + quads[i], first + quads[i + 1], first + quads[i + 2]);
          triangle(screen, values, first + quads[i], first + quads[i + 2], first + quads[i + 3]);
        }
      }
    });
    context.putImageData(image, 0, 0);
  }

  let waiting = false;
  function redraw() {
    if (waiting) return;
    waiting = true;
    setTimeout(() => { waiting = false; draw(); });
  }
  let last = null;
  canvas.addEventListener("pointerdown", (event) => { last = event; });
  window.addEventListener("pointerup", () => { last = null; });
  window.addEventListener("pointermove", (event) => {
    if (!last) return;
    const dx = event.clientX - last.clientX, dy = event.clientY - last.clientY;
    if (event.shiftKey) { view.x += dx; view.y += dy; } else { view.yaw += dx / 150; view.pitch += dy / 150; }
    last = event;
    redraw();
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    view.zoom = Math.min(40, Math.max(0.3, view.zoom * Math.exp(-event.deltaY / 600)));
    redraw();
  }, { passive: false });
  for (const id of ["field", "apart", "body0", "body1"]) byId(id).addEventListener("input", redraw);
  draw();
})();
