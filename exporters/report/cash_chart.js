// The cash flow as a chart: income above the line, costs below it, and the running total across them.

/**
 * The columns of the cash flow that each colour stands for.
 * @type {[string, string[]][]}
 */
const cashGroups = [
  ['Revenue', ['REVENUE', 'OTHER']],
  ['Stoping and fill', ['MINING', 'STOPE_COST', 'HAULAGE', 'FILL']],
  ['Milling and royalty', ['PROCESSING', 'REHANDLING', 'SUSTAINING', 'ROYALTY']],
  ['Development', ['DEVELOPMENT']],
  ['Yearly costs and tax', ['YEARLY', 'TAX']],
  ['Capital and closure', ['CAPITAL', 'CLOSURE']],
];

/**
 * Each group's part of one bar: those that are positive go up from 0, and the others down.
 * @param {Table} cashFlow
 * @param {number} row
 */
function stackedParts(cashFlow, row) {
  let top = 0;
  let bottom = 0;
  return cashGroups.map(([name, columns]) => {
    const amount = sum(columns.map(column => valuesOf(cashFlow, column)[row]));
    if (amount > 0) top += amount;
    else bottom += amount;
    const low = amount > 0 ? top - amount : bottom;
    return {name, amount, low, high: low + Math.abs(amount)};
  });
}

/**
 * @param {Table} cashFlow whose first column numbers its rows from 1
 * @param {string} rowName such as "year"
 */
function cashChart(cashFlow, rowName) {
  const bars = cashFlow[0].values.map((_, row) => stackedParts(cashFlow, row));
  const afterTax = valuesOf(cashFlow, 'POST_TAX');
  const soFar = bars.map((_, row) => sum(afterTax.slice(0, row + 1)));
  const heights = [...bars.flat().flatMap(part => [part.low, part.high]), ...soFar];
  const labels = ['', ...bars.map((_, row) => String(row + 1))];
  const chart = axes([0, bars.length + 1], heights, rowName, {width: 1040, height: 340, xLabels: labels});
  const {svg, x, y} = chart;
  const halfWidth = 0.35;
  bars.forEach((parts, row) => parts.forEach(({name, amount, low, high}, colour) => {
    const left = x(row + 1 - halfWidth);
    const box = {x: left, y: y(high), width: x(row + 1 + halfWidth) - left, height: y(low) - y(high)};
    svg.append(element('rect', {...box, fill: palette[colour]}, element('title', {}, `${name}: ${shown(amount)}`)));
  }));
  const line = {fill: 'none', stroke: 'black', 'stroke-width': 2};
  svg.append(element('polyline', {points: soFar.map((total, row) => `${x(row + 1)},${y(total)}`).join(' '), ...line}));
  const keyEnd = chart.key(cashGroups.map(([name]) => name));
  svg.append(
    element('line', {x1: keyEnd, x2: keyEnd + 12, y1: 11, y2: 11, ...line}),
    element('text', {x: keyEnd + 16, y: 15}, 'Cash so far'));
  return figure(`Cash in each ${rowName}, not discounted`, svg);
}
