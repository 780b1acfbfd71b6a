// The plan as it would turn out in each simulation of the grades.

/**
 * @param {RiskSummary} risk
 * @param {number} npv by the estimate
 * @param {Record<string, Table>} tables
 * @param {(name: string) => string} withUnit
 * @returns {HTMLElement[]}
 */
function riskSection(risk, npv, tables, withUnit) {
  const periods = tables.risk_periods;
  /** @type {number[]} */
  const npvs = [...valuesOf(tables.risk, 'NPV')].sort((a, b) => a - b);
  const shares = npvs.map((each, n) => [each, 100 * (n + 1) / npvs.length]);
  /** @type {(name: string, column: string) => object} */
  const line = (name, column) =>
    ({name, points: periods[0].values.map((period, row) => [period, valuesOf(periods, column)[row]])});
  const figureNames = periods.filter(({name}) => name.endsWith('_P50')).map(({name}) => name.slice(0, -'_P50'.length));
  const charts = figureNames.map(name => lineChart(
    `${name === 'REVENUE' ? 'Revenue' : withUnit(name)} at the mill`, 'period',
    [line('estimate', name), line('P10', `${name}_P10`), line('P50', `${name}_P50`), line('P90', `${name}_P90`)]));
  const {mean, min, p10, p50, p90, max} = risk.npv;
  return [
    element('p', {}, 'The stopes, the headings and their periods stay as planned in each of ',
      `${counted(risk.simulations, 'simulation')}. A tenth of those are under P10, and a tenth are over P90. `,
      `${shown(100 * risk.loss_chance)} % of them make a loss.`),
    element('div', {id: 'risk'}, plainTable(['', 'Estimate', 'Mean', 'Lowest', 'P10', 'P50', 'P90', 'Highest'],
      [['NPV before tax', npv, mean, min, p10, p50, p90, max]], [])),
    element('div', {class: 'row'},
      lineChart('Simulations at or under each NPV (%)', 'NPV', [{name: 'simulations', points: shares}]), charts),
  ];
}
