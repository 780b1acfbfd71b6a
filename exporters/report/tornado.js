// The tornado chart of a sweep over a fixed design: how far each key moves its worth, the widest swing first.

/**
 * @param {Table} tornado KEY, LOW_SETTING, HIGH_SETTING, LOW, BASE and HIGH
 * @param {Merit} merit
 * @returns {HTMLElement}
 */
function tornadoChart(tornado, merit) {
  const [keys, lowSettings, highSettings, lows, bases, highs] =
    ['KEY', 'LOW_SETTING', 'HIGH_SETTING', 'LOW', 'BASE', 'HIGH'].map(name => valuesOf(tornado, name));
  const [least, most] = range([...lows, ...highs, bases[0] ?? lows[0]]);
  const base = bases[0] ?? (least + most) / 2;
  const room = (most - least) / 8;  // for the settings, which stand beyond the ends of the bars
  const pitch = 30;
  const top = 34;
  const bottom = top + pitch * keys.length;
  const labelWidth = 260;
  const {svg, x, key} = axes([least - room, most + room], [0, 1], merit.column,
    {width: 960, height: bottom + 40, xLabels: undefined, hasYTicks: false, left: labelWidth + 10});

  /** @type {(from: number, to: number, y: number, colour: string) => SVGElement} */
  const bar = (from, to, y, fill) =>
    element('rect', {x: x(from), y, width: Math.max(0, x(to) - x(from)), height: 20, fill, class: 'swing'});
  /** @type {(text: string, at: number, y: number, anchor: string) => SVGElement} */
  const label = (text, at, y, anchor) => element('text', {x: at, y: y + 14, 'text-anchor': anchor}, text);
  keys.forEach((/** @type {string} */ name, /** @type {number} */ n) => {
    const y = top + pitch * n;
    svg.append(
      label(shortened(name, labelWidth), labelWidth, y, 'end'),
      bar(Math.max(base, lows[n]), highs[n], y, palette[0]),
      bar(lows[n], Math.min(base, highs[n]), y, palette[1]),
      label(shortened(String(lowSettings[n] ?? ''), 60), x(lows[n]) - 5, y, 'end'),
      label(shortened(String(highSettings[n] ?? ''), 60), x(highs[n]) + 5, y, 'start'));
  });
  svg.append(element('line', {x1: x(base), x2: x(base), y1: top - 8, y2: bottom, stroke: 'black'}));
  key(['higher', 'lower']);
  const asWritten = bases[0] === null ? '' : ` The line is the job as written, at ${shown(base)}.`;
  return figure(`How far each key moves the ${merit.words}, with the design fixed.${asWritten}`, svg);
}

/**
 * @param {Table} tornado
 * @param {Merit} merit
 * @returns {HTMLElement[]}
 */
function tornadoSection(tornado, merit) {
  if (!tornado[0].values.length) return [];
  return [element('div', {id: 'tornado'}, tornadoChart(tornado, merit), sortableTable(tornado))];
}
