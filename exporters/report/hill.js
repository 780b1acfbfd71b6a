// The hill of value of a strategy, at three prices; its tonnes and grades against cut-off; and its cut-offs in time.

const hillColours = {contour: '#7f93a3', nearTop: '#cfe6c0', top: '#b23a48', breakEven: '#d9822b', case: '#1f6f8b'};

/**
 * The cases that have a plan and the chosen value of every other key.
 * @param {Table} hill
 * @param {string} npvColumn
 * @returns {HillCase[]}
 */
function casesOnHill(hill, npvColumn) {
  const [cutoffs, rates, npvs, efforts, marks, statuses, chosen] =
    ['CUTOFF', 'RATE', npvColumn, 'EFFORT', 'MARK', 'STATUS', 'IS_CHOSEN'].map(name => valuesOf(hill, name));
  return hill[0].values.flatMap((_, row) => npvs[row] === null || chosen?.[row] === 0 ? [] : [{
    cutoff: cutoffs[row],
    rate: rates[row],
    npv: npvs[row],
    isRough: efforts[row] === 'rough',
    isBreakEven: String(marks[row] ?? '').includes('break-even'),
    isCutShort: statuses[row] !== 'done',
  }]);
}

/**
 * @param {number} x
 * @param {number} y
 * @param {string} kind rough, careful, cut short, top or break-even
 * @returns {SVGElement}
 */
function hillMark(x, y, kind) {
  const name = {'data-mark': kind};
  if (kind === 'top') {
    return element('circle', {...name, cx: x, cy: y, r: 7, fill: 'none', stroke: hillColours.top, 'stroke-width': 2.5});
  }
  if (kind === 'break-even') {
    const square = {x: x - 6, y: y - 6, width: 12, height: 12};
    return element('rect', {...name, ...square, fill: 'none', stroke: hillColours.breakEven, 'stroke-width': 2.5});
  }
  if (kind === 'cut short') {
    const cross = `M${x - 4} ${y - 4}l8 8m0 -8l-8 8`;
    return element('path', {...name, d: cross, stroke: 'black', 'stroke-width': 2});
  }
  const fill = kind === 'rough' ? 'white' : hillColours.case;
  return element('circle', {...name, cx: x, cy: y, r: 2.5, fill, stroke: hillColours.case});
}

/**
 * @param {SVGElement} svg
 * @param {HillCase[]} cases
 * @param {HillCase} top
 * @param {(each: HillCase) => [number, number]} placeOf
 */
function markCases(svg, cases, top, placeOf) {
  for (const each of cases) {
    const effort = each.isRough ? 'rough' : 'careful';
    const kind = each.isCutShort ? 'cut short' : effort;
    const mark = hillMark(...placeOf(each), kind);
    const words = `Cut-off ${exact(each.cutoff)}, rate ${shown(each.rate)}: ${shown(each.npv)} (${kind})`;
    mark.append(element('title', {}, words));
    svg.append(mark);
    if (each.isBreakEven) svg.append(hillMark(...placeOf(each), 'break-even'));
  }
  svg.append(hillMark(...placeOf(top), 'top'));
}

/** @param {HillCase[]} cases */
function hillLegend(cases) {
  /** @type {(mark: SVGElement, words: string) => HTMLElement} */
  const entry = (mark, words) =>
    element('span', {class: 'entry'}, element('svg', {width: 18, height: 18}, mark), words);
  /** @type {(kind: string, words: string) => HTMLElement} */
  const entryOfMark = (kind, words) => entry(hillMark(9, 9, kind), words);
  return element('div', {class: 'legend'},
    entryOfMark('top', 'the top'),
    entry(element('rect', {x: 2, y: 2, width: 14, height: 14, fill: hillColours.nearTop}), 'within 2 % of the top'),
    cases.some(each => each.isBreakEven) ? entryOfMark('break-even', 'the break-even case') : '',
    entryOfMark('careful', 'a careful plan'),
    entryOfMark('rough', 'a rough plan, which may be a few per cent low'),
    cases.some(each => each.isCutShort) ? entryOfMark('cut short', 'cut short by the time limit') : '');
}

/** @param {HillCase} top */
function nearTheTop(top) {
  return top.npv - 0.02 * Math.abs(top.npv);
}

/**
 * The contours are of a surface through the cases that were not cut short.
 * @param {ReturnType<typeof axes>} chart
 * @param {HillCase[]} cases
 * @param {HillCase} top
 */
function drawContours({svg, x, y}, cases, top) {
  const whole = cases.filter(each => !each.isCutShort);
  const [cutoffs, rates] = [whole.map(each => each.cutoff), whole.map(each => each.rate)];
  if (whole.length < 4 || new Set(cutoffs).size < 2 || new Set(rates).size < 2) return;
  const [[left, right], [bottom, highest]] = [range(cutoffs), range(rates)];
  const triangles = trianglesOf(smoothSurface(whole.map(each =>
    ({u: (each.cutoff - left) / (right - left), v: (each.rate - bottom) / (highest - bottom), height: each.npv}))));
  /** @type {(point: SurfacePoint) => [number, number]} */
  const placeOf = ({u, v}) => [x(left + u * (right - left)), y(bottom + v * (highest - bottom))];
  /** @type {(lines: SurfacePoint[][]) => string} */
  const pathOf = lines => lines.filter(line => line.length)
    .map(line => `M${line.map(point => placeOf(point).map(at => at.toFixed(1)).join(' ')).join('L')}`).join('');

  const region = pathOf(triangles.map(triangle => cutAtLevel(triangle, nearTheTop(top)).above));
  svg.append(element('path', {d: region, fill: hillColours.nearTop, class: 'near-top'}));
  const [lowest] = range(whole.map(each => each.npv));
  const step = roundStep(top.npv - lowest, 10);
  for (let multiple = Math.ceil(lowest / step); multiple * step < top.npv; ++multiple) {
    const level = multiple * step;
    const lines = triangles.map(triangle => cutAtLevel(triangle, level).contour).filter(line => line.length);
    if (!lines.length) continue;
    svg.append(element('path', {d: pathOf(lines), fill: 'none', stroke: hillColours.contour, class: 'contour'}));
    // Each is named where it passes nearest to a diagonal, on which the names stand apart.
    /** @type {(line: SurfacePoint[]) => number} */
    const awayFromDiagonal = ([{u, v}]) => Math.abs(u - v) - 0.01 * u;
    const [at] = lines.reduce((a, b) => awayFromDiagonal(a) <= awayFromDiagonal(b) ? a : b);
    const [labelX, labelY] = placeOf(at);
    const label = {x: labelX, y: labelY + 4, 'text-anchor': 'middle', class: 'on-line'};
    svg.append(element('text', label, brief(level, step)));
  }
}

/**
 * A map of contours; or a line, if only one of the cut-off and the rate was searched.
 * @param {string} caption
 * @param {HillCase[]} cases
 * @param {{cutoff: string, rate: string}} names of the axes
 * @param {{width: number, height: number}} size
 * @param {HillPoint} top
 */
function hillChart(caption, cases, names, size, top) {
  const varying = /** @type {('cutoff' | 'rate')[]} */ (['cutoff', 'rate'])
    .filter(axis => new Set(cases.map(each => each[axis])).size > 1);
  const topCase = cases.find(each => each.cutoff === top.cutoff && each.rate === top.rate);
  if (!varying.length || !topCase) return '';
  const [across, up] = varying.length === 2 ? varying : [varying[0], /** @type {const} */ ('npv')];
  const chart = axes(cases.map(each => each[across]), cases.map(each => each[up]), names[across],
    {...size, xLabels: undefined});
  /** @type {(each: HillCase) => [number, number]} */
  const placeOf = each => [chart.x(each[across]), chart.y(each[up])];
  if (up === 'npv') {
    const [left, right] = range(cases.map(each => placeOf(each)[0]));
    const [y, lowest] = [chart.y(topCase.npv), chart.y(nearTheTop(topCase))];
    const points = cases.filter(each => !each.isCutShort).map(each => placeOf(each).join(',')).join(' ');
    chart.svg.append(element('rect', {x: left, y, width: right - left, height: lowest - y, fill: hillColours.nearTop}),
      element('polyline', {points, fill: 'none', stroke: hillColours.contour, 'stroke-width': 2}));
  } else {
    drawContours(chart, cases, topCase);
  }
  chart.svg.append(element('text', {x: 4, y: 15}, up === 'npv' ? 'NPV' : names[up]));
  markCases(chart.svg, cases, topCase, placeOf);
  return figure(caption, chart.svg);
}

/** @param {number} price as a share of the job's own */
function priceInWords(price) {
  return `${exact(100 * price)} % of the price`;
}

/**
 * @param {Table} table grade_tonnage
 * @param {StrategySummary} strategy
 * @param {string} cutoffName
 * @param {(name: string) => string} withUnit
 */
function gradeTonnageCharts(table, strategy, cutoffName, withUnit) {
  const names = table.map(column => column.name);
  const scales = [['CUTOFF', 'at the job’s price']];
  if (strategy.low_price && strategy.high_price && !strategy.field) {
    scales.push(['CUTOFF_LOW', priceInWords(strategy.low_price.price)]);
    scales.push(['CUTOFF_HIGH', priceInWords(strategy.high_price.price)]);
  }
  const statuses = valuesOf(table, 'STATUS');
  return ['TONNES', ...names.slice(names.indexOf('VALUE') + 1, names.indexOf('NESTED'))].map(figureName => {
    const figures = valuesOf(table, figureName);
    const lines = scales.map(([column, name]) => ({
      name,
      points: table[0].values.flatMap((_, row) =>
        figures[row] === null || statuses[row] !== 'done' ? [] : [[valuesOf(table, column)[row], figures[row]]]),
    }));
    return lineChart(`${withUnit(figureName)} in the stopes`, cutoffName, lines);
  });
}

/**
 * @param {Table} cutoffs by period
 * @param {string} cutoffName
 */
function cutoffsInTime(cutoffs, cutoffName) {
  const mined = valuesOf(cutoffs, 'CUTOFF');
  /** @type {(name: string, column: string) => object} */
  const line = (name, column) => ({
    name,
    points: cutoffs[0].values.flatMap((period, row) =>
      mined[row] === null ? [] : [[period, valuesOf(cutoffs, column)[row]]]),
  });
  const lines = [line('of the stopes begun', 'CUTOFF'), line('by the price of the mill', 'CUTOFF_BY_PRICE')];
  return lineChart(`The ${cutoffName}`, 'period', lines, {xLabels: ['', ...cutoffs[0].values.map(String)]});
}

/**
 * @param {StrategySummary} strategy
 * @param {Record<string, Table>} tables
 * @param {string} massUnit
 * @param {(name: string) => string} withUnit
 * @returns {(HTMLElement | string)[]}
 */
function hillSection(strategy, tables, massUnit, withUnit) {
  const cutoffName = `cut-off, ${strategy.field ? withUnit(strategy.field) : `revenue for 1 ${massUnit}`}`;
  const names = {cutoff: cutoffName, rate: `rate (${massUnit} a year)`};
  const cases = casesOnHill(tables.hill, 'NPV');
  const main = hillChart('NPV before tax. Only the marked cases were planned; the lines between them are drawn smooth.',
    cases, names, {width: 1000, height: 520}, strategy);
  /** @type {(column: string, top: PricedHillPoint | null) => HTMLElement | string} */
  const atPrice = (column, top) => top === null ? '' : hillChart(
    `The same stopes and plans at ${priceInWords(top.price)}`,
    casesOnHill(tables.hill, column), names, {width: 490, height: 340}, top);
  /** @type {(...content: any[]) => HTMLElement} */
  const chartRow = (...content) => element('div', {class: 'row'}, ...content);
  const [headline, ...findings] = strategy.findings;
  return [
    element('p', {class: 'verdict'}, headline),
    element('div', {id: 'hill'}, main, main ? hillLegend(cases) : ''),
    ...findings.map(finding => element('p', {}, finding)),
    element('div', {class: 'row', id: 'hill-prices'},
      atPrice('NPV_LOW', strategy.low_price), atPrice('NPV_HIGH', strategy.high_price)),
    ...tables.grade_tonnage ? [
      element('h3', {}, 'Tonnes and grade against cut-off'),
      chartRow(gradeTonnageCharts(tables.grade_tonnage, strategy, cutoffName, withUnit)),
    ] : [],
    ...tables.cutoffs ? [
      element('h3', {}, 'Cut-offs through time, and by level'),
      chartRow(cutoffsInTime(tables.cutoffs, cutoffName)),
      sortableTable(tables.cutoffs_by_level, {keyColumns: 2}),
    ] : [],
    element('h3', {}, 'Every case'),
    element('div', {id: 'hill-table'}, sortableTable(tables.hill, {keyColumns: 2})),
  ];
}
