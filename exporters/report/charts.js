'use strict';
// Elements, tables and charts. Text only ever enters the page as text nodes.

function element(tag, attributes, ...children) {
  const isSvg = ['svg', 'line', 'rect', 'text', 'polyline', 'circle', 'title'].includes(tag);
  const node = isSvg ? document.createElementNS('http://www.w3.org/2000/svg', tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat()) node.append(child);
  return node;
}

function shown(value) {
  if (typeof value !== 'number') return value ?? '';
  return (value + 0).toLocaleString('en-US', {maximumFractionDigits: Math.abs(value) >= 1000 ? 0 : Math.abs(value) >= 100 ? 1 : 3});
}
const brief = value => (value + 0).toLocaleString('en-US', {notation: 'compact', maximumSignificantDigits: 4});
const valuesOf = (table, name) => table.find(column => column.name === name)?.values;
const sum = values => values.reduce((a, b) => a + b, 0);
const range = values => [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
const palette = ['#1f6f8b', '#d9822b', '#6a994e', '#8d5a97', '#b23a48', '#777777'];

function roundStep(span, count) {
  const rough = (span || 1) / count, power = 10 ** Math.floor(Math.log10(rough));
  return power * [1, 2, 5, 10].find(multiple => multiple * power >= rough * 0.999);
}

// Click a heading to sort. Only the first rows are drawn until the rest are asked for.
// `onPick` is told of a click on a row, and `watch` is given the function that marks one.
function sortableTable(columns, {onPick, watch, firstRows = 200} = {}) {
  const order = columns[0].values.map((_, row) => row), body = element('tbody', {});
  const kinds = columns.map(column => column.values.some(value => typeof value === 'string') ? 'text' : '');
  const more = element('button', {}, `Show all ${shown(order.length)} rows`);
  const frame = element('div', {class: 'scroll'});
  let limit = firstRows, marked = -1;
  const draw = () => {
    body.replaceChildren(...order.filter((row, n) => n < limit || row === marked).map(row => Object.assign(
      element('tr', {class: onPick ? 'pickable' : '', 'aria-selected': row === marked}, columns.map((column, n) => element('td', {class: kinds[n]}, shown(column.values[row])))),
      {onclick: () => onPick?.(row)})));
    more.hidden = limit >= order.length;
  };
  watch?.(row => {
    marked = row;
    draw();
    const line = body.querySelector('[aria-selected=true]');
    if (line && Math.abs(line.offsetTop - frame.scrollTop - frame.clientHeight / 2) > frame.clientHeight / 2 - 12) frame.scrollTop = line.offsetTop - frame.clientHeight / 2;
  });
  const showAll = () => { limit = Infinity; draw(); };
  more.onclick = showAll;
  if (firstRows >= 200) addEventListener('beforeprint', showAll);
  const headings = columns.map((column, n) => element('th', {class: kinds[n]}, column.name));
  headings.forEach((heading, n) => heading.onclick = () => {
    const way = heading.getAttribute('aria-sort') === 'descending' ? 1 : -1, values = columns[n].values;
    headings.forEach(other => other.removeAttribute('aria-sort'));
    heading.setAttribute('aria-sort', way > 0 ? 'ascending' : 'descending');
    order.sort((a, b) => way * (kinds[n] ? String(values[a]).localeCompare(String(values[b])) : values[a] - values[b]));
    draw();
  });
  draw();
  frame.append(element('table', {}, element('thead', {}, element('tr', {}, headings)), body), more);
  return frame;
}

// Rows in an order that means something, some of them bold.
function plainTable(headings, rows, areBold) {
  const kind = n => rows.some(row => typeof row[n] === 'string') ? 'text' : '';
  const cell = value => typeof value === 'number' && Math.abs(value) < 100 && !Number.isInteger(value) ? value.toFixed(3) : shown(value);
  return element('div', {class: 'wide'}, element('table', {class: 'plain'}, element('thead', {}, element('tr', {}, headings.map((heading, n) => element('th', {class: kind(n)}, heading)))),
    element('tbody', {}, rows.map((row, at) => element('tr', {class: areBold[at] ? 'sum' : ''}, row.map((value, n) => element('td', {class: kind(n)}, cell(value))))))));
}

// A frame with round ticks. `xLabels` names the positions 0, 1, 2... instead.
function axes(xs, ys, xName, {width = 500, height = 280, xLabels, hasYTicks = true} = {}) {
  const svg = element('svg', {viewBox: `0 0 ${width} ${height}`, width}), scales = [];
  [xs, ys].forEach((values, axis) => {
    let [low, high] = range(values);
    const step = axis === 0 && xLabels ? 1 : roundStep(high - low, 6);
    low = Math.floor(low / step) * step;
    high = Math.max(Math.ceil(high / step) * step, low + step);
    const [from, to] = axis === 0 ? [58, width - 36] : [height - 40, 26];
    const scale = scales[axis] = value => from + (to - from) * (value - low) / (high - low);
    for (let n = 0; low + n * step <= high + step / 2 && (axis === 0 || hasYTicks); ++n) {
      const tick = low + n * step, at = scale(tick), label = axis === 0 && xLabels ? xLabels[tick] ?? '' : brief(tick);
      svg.append(element('line', axis === 0 ? {x1: at, x2: at, y1: 26, y2: height - 40, stroke: '#e6e9ed'} : {x1: 58, x2: width - 36, y1: at, y2: at, stroke: '#e6e9ed'}),
                 element('text', axis === 0 ? {x: at, y: height - 24, 'text-anchor': 'middle'} : {x: 52, y: at + 4, 'text-anchor': 'end'}, label));
    }
  });
  svg.append(element('text', {x: width / 2, y: height - 5, 'text-anchor': 'middle'}, xName));
  const key = names => names.forEach((name, n) => svg.append(
    element('rect', {x: 58 + 110 * n, y: 6, width: 10, height: 10, fill: palette[n]}), element('text', {x: 72 + 110 * n, y: 15}, name)));
  return {svg, x: scales[0], y: scales[1], key};
}

const figure = (caption, content) => element('figure', {}, element('figcaption', {}, caption), content);

// Each series is {name, points: [[x, y], ...]}.
function lineChart(caption, xName, series, options) {
  const all = series.flatMap(line => line.points);
  if (!all.length) return '';
  const {svg, x, y, key} = axes(all.map(p => p[0]), all.map(p => p[1]), xName, options);
  series.forEach((line, n) => {
    svg.append(element('polyline', {points: line.points.map(p => `${x(p[0])},${y(p[1])}`).join(' '), fill: 'none', stroke: palette[n], 'stroke-width': 2}));
    if (line.points.length < 25) svg.append(...line.points.map(p => element('circle', {cx: x(p[0]), cy: y(p[1]), r: 3, fill: palette[n]})));
  });
  key(series.map(line => line.name));
  return figure(caption, svg);
}

// Each bar is [label, value, colour].
function barChart(caption, bars) {
  const svg = element('svg', {viewBox: `0 0 900 ${26 * bars.length + 4}`, width: 900}), most = range(bars.map(bar => Math.abs(bar[1])))[1] || 1;
  bars.forEach(([label, value, colour], n) => {
    const width = 540 * Math.abs(value) / most;
    svg.append(element('text', {x: 220, y: 26 * n + 18, 'text-anchor': 'end'}, label),
               element('rect', {x: 228, y: 26 * n + 4, width, height: 19, fill: palette[colour % palette.length]}),
               element('text', {x: 234 + width, y: 26 * n + 18}, shown(value)));
  });
  return figure(caption, svg);
}
