// A smooth surface through scattered points, and its contours. Both coordinates run from 0 to 1.

/**
 * Solves linear equations by Gauss's elimination.
 * @param {number[][]} rows each ends with its right-hand side; they are changed
 * @returns {number[]}
 */
function solveEquations(rows) {
  const count = rows.length;
  for (let column = 0; column < count; ++column) {
    let pivot = column;
    for (let row = column + 1; row < count; ++row) {
      if (Math.abs(rows[row][column]) > Math.abs(rows[pivot][column])) pivot = row;
    }
    [rows[column], rows[pivot]] = [rows[pivot], rows[column]];
    for (let row = 0; row < count; ++row) {
      if (row === column) continue;
      const factor = rows[row][column] / rows[column][column];
      for (let at = column; at <= count; ++at) rows[row][at] -= factor * rows[column][at];
    }
  }
  return rows.map((row, n) => row[count] / row[n]);
}

/**
 * A thin-plate spline. It passes near the points and not through them, since plans that lie close together differ by
 * chance as well. The points must not all lie on one line.
 * @param {SurfacePoint[]} points
 * @returns {(u: number, v: number) => number}
 */
function smoothSurface(points) {
  const smoothing = 0.002;
  /** @type {(u: number, v: number) => number[]} */
  const terms = (u, v) => [...points.map(point => {
    const distance = Math.hypot(u - point.u, v - point.v);
    return distance > 0 ? distance * distance * Math.log(distance) : 0;
  }), 1, u, v];
  const rows = points.map(point => [...terms(point.u, point.v), point.height]);
  rows.forEach((row, n) => { row[n] += smoothing; });
  for (const moments of [points.map(() => 1), points.map(point => point.u), points.map(point => point.v)]) {
    rows.push([...moments, 0, 0, 0, 0]);
  }
  const weights = solveEquations(rows);
  return (u, v) => sum(terms(u, v).map((term, n) => term * weights[n]));
}

/**
 * The surface as small flat triangles.
 * @param {(u: number, v: number) => number} heightAt
 * @returns {SurfacePoint[][]}
 */
function trianglesOf(heightAt) {
  const steps = 60;
  const along = Array.from({length: steps + 1}, (_, n) => n / steps);
  const grid = along.map(u => along.map(v => ({u, v, height: heightAt(u, v)})));
  const triangles = [];
  for (let i = 0; i < steps; ++i) {
    for (let j = 0; j < steps; ++j) {
      triangles.push([grid[i][j], grid[i + 1][j], grid[i + 1][j + 1]]);
      triangles.push([grid[i][j], grid[i + 1][j + 1], grid[i][j + 1]]);
    }
  }
  return triangles;
}

/**
 * The part of a triangle that is at a level or above it, and the two ends of the contour if that crosses it.
 * @param {SurfacePoint[]} triangle
 * @param {number} level
 */
function cutAtLevel(triangle, level) {
  /** @type {SurfacePoint[]} */
  const above = [];
  /** @type {SurfacePoint[]} */
  const contour = [];
  triangle.forEach((from, n) => {
    const to = triangle[(n + 1) % 3];
    if (from.height >= level) above.push(from);
    if ((from.height >= level) === (to.height >= level)) return;
    const share = (level - from.height) / (to.height - from.height);
    const crossing = {u: from.u + share * (to.u - from.u), v: from.v + share * (to.v - from.v), height: level};
    above.push(crossing);
    contour.push(crossing);
  });
  return {above, contour};
}
