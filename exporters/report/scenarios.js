// The scenarios of a sweep: which is best, and how the figure that ranks them moves with each swept key.

/** @type {Record<string, string>} */
const meritNames = {
  NPV: 'net present value before tax',
  NET_VALUE: 'value net of development',
  PROFIT: 'value net of the cost of levels or raises',
  VALUE: 'value of the stopes',
};

/**
 * @typedef {object} Merit the figure that the scenarios are ranked by
 * @property {string} column its name in the tables
 * @property {string} words
 * @property {(number | null)[]} values for each row of the sweep's table
 * @property {(number | null)[]} ranks likewise
 * @property {number} best the row of the best scenario, or -1
 */

/**
 * @param {Table} sweep
 * @param {Table} ranking SCENARIO, RANK and the figure, best first
 * @returns {Merit}
 */
function meritOf(sweep, [ranked, ranks, figure]) {
  const places = new Map(ranked.values.map((scenario, n) => [scenario, n]));
  const scenarios = sweep[0].values;
  const inSweepOrder = (/** @type {Column} */ {values}) =>
    scenarios.map(scenario => /** @type {number | undefined} */ (values[places.get(scenario) ?? -1]) ?? null);
  return {
    column: figure.name,
    words: meritNames[figure.name],
    values: inSweepOrder(figure),
    ranks: inSweepOrder(ranks),
    best: scenarios.indexOf(ranked.values[0]),
  };
}

/**
 * @param {Table} sweep
 * @param {Table} keys
 * @param {Merit} merit
 * @returns {HTMLElement[]}
 */
function bestInWords(sweep, keys, {column, words, values, ranks, best}) {
  if (best < 0) return [];
  const settings = keys.map(key => `${key.name} ${exact(key.values[best])}`).join(', ');
  const equals = ranks.filter(rank => rank === 1).length;
  const unranked = ranks.filter(rank => rank === null).length;
  const cutShort = (valuesOf(sweep, 'CUT_SHORT') ?? []).filter(Boolean).length;
  const cautions = [
    equals > 1 ? `${shown(equals)} scenarios share the first place.` : '',
    unranked ? `Not ranked, since they have no ${column}: ${counted(unranked, 'scenario')}.` : '',
    cutShort ? `Time ran out on ${counted(cutShort, 'scenario')}, which may rank too low; see CUT_SHORT.` : '',
  ];
  return [
    element('p', {class: 'verdict', id: 'best-scenario'}, `The best scenario by ${column}, the ${words}, is `,
      element('b', {}, sweep[0].values[best]), `: ${shown(values[best])} with ${settings}.`),
    ...cautions.filter(Boolean).map(text => element('p', {class: 'warning'}, text)),
  ];
}

/**
 * The figure against one key. Where other keys vary too: its highest, mean and lowest at each setting.
 * @param {Column} key
 * @param {number[]} rows the scenarios to plot
 * @param {Merit} merit
 */
function scenarioChart(key, rows, merit) {
  const settings = [...new Set(rows.map(row => key.values[row]))];
  const isNumeric = settings.every(setting => typeof setting === 'number');
  if (isNumeric) settings.sort((a, b) => Number(a) - Number(b));
  const xOf = (/** @type {Cell} */ setting) => isNumeric ? setting : settings.indexOf(setting);
  const groups = settings.map(setting => rows.filter(row => key.values[row] === setting).map(row => merit.values[row]));
  /** @type {(name: string, pick: (values: (number | null)[]) => number | null) => object} */
  const line = (name, pick) => ({name, points: settings.map((setting, n) => [xOf(setting), pick(groups[n])])});
  const lines = rows.length === settings.length ? [line(merit.column, values => values[0])] : [
    line('highest', values => range(values)[1]),
    line('mean', values => sum(values) / values.length),
    line('lowest', values => range(values)[0]),
  ];
  const best = {name: 'best', point: [xOf(key.values[merit.best]), merit.values[merit.best]]};
  return lineChart(`${merit.column}, the ${merit.words}`, key.name, lines, {
    xLabels: isNumeric ? undefined : settings.map(exact),
    // One scale for all the charts, so that the steepest line is that of the key that matters most.
    yRange: range(merit.values.filter(value => value !== null)),
    ringed: rows.includes(merit.best) ? best : undefined,
  });
}

/**
 * @param {Table} sweep
 * @param {Table} ranking
 * @param {Table} [tornado] if the design is fixed
 * @returns {HTMLElement[]}
 */
function scenarioSection(sweep, ranking, tornado) {
  const merit = meritOf(sweep, ranking);
  const firstFigure = sweep.findIndex(column => column.name === 'VALUE');
  const keys = sweep.slice(1, firstFigure).map(key => ({...key, isExact: true}));
  const changed = valuesOf(sweep, 'CHANGED');
  const ranked = merit.values.flatMap((value, row) => value === null ? [] : [row]);
  const charts = keys.map(key =>
    scenarioChart(key, ranked.filter(row => !changed || changed[row] === key.name), merit));
  const table = [
    sweep[0],
    {name: 'RANK', values: merit.ranks},
    ...keys,
    {name: merit.column, values: merit.values},
    ...sweep.slice(firstFigure).filter(column => column.name !== merit.column),
  ];
  return [
    ...tornado ? tornadoSection(tornado, merit) : bestInWords(sweep, keys, merit),
    element('div', {class: 'row', id: 'scenario-charts'}, charts),
    element('div', {id: 'scenario-table'}, sortableTable(table)),
  ];
}
