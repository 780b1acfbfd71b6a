// The cash flow of a plan, laid out so that each figure can be traced to those before it.

/** @type {Record<string, string>} */
const cashLabels = {
  STOPE_COST: 'Cost for each stope', YEARLY: 'Yearly costs', OTHER: 'Other value of the tasks',
  PRE_TAX: 'Cash before tax', POST_TAX: 'Cash after tax',
};

/** @param {string} name of a column of the cash flow */
const cashLabel = name => cashLabels[name] ?? name[0] + name.slice(1).toLowerCase();

/** @param {number | null} rate */
const rateInWords = rate => rate === null ? 'none' : `${(100 * rate).toFixed(1)} %`;

/** @param {number | null} years */
const paybackInWords = years => years === null ? 'never' : `${years.toFixed(1)} years`;

/**
 * The cash flow with a row for each year, up to the last that has any cash.
 * @param {Table} cashFlow
 * @param {number} periodsAYear
 * @returns {Table}
 */
function cashByYear(cashFlow, periodsAYear) {
  const amounts = cashFlow.slice(1);
  const hasCash = cashFlow[0].values.map((_, row) => amounts.some(column => column.values[row]));
  const years = Array.from({length: Math.max(1, Math.ceil((hasCash.lastIndexOf(true) + 1) / periodsAYear))},
    (_, year) => year);
  const inYear = (/** @type {Cell[]} */ values, /** @type {number} */ year) =>
    sum(values.slice(year * periodsAYear, (year + 1) * periodsAYear));
  return [
    {name: 'YEAR', values: years.map(year => year + 1)},
    ...amounts.map(({name, values}) => ({name, values: years.map(year => inYear(values, year))})),
  ];
}

/**
 * @param {NamedSum[]} items
 * @param {string} ending
 */
const itemsInWords = (items, ending) => items.map(({name, cost}) => `${name} ${shown(cost)}${ending}`).join('; ');

/**
 * What each line of the cash flow is worked out from, with the plan's own quantities.
 * @param {PlanSummary} own
 * @param {Table} periods
 * @returns {Record<string, string>}
 */
function basisOfLines(own, periods) {
  const {accounts, job, units: {mass, length}} = own;
  const total = (/** @type {string} */ name) => sum(valuesOf(periods, name) ?? []);
  const atRate = accounts.rate ? `, at ${shown(accounts.rate)} ${mass} a year` : '';
  const years = accounts.last_period / accounts.periods_a_year;
  const ofMine = {
    YEARLY: `${itemsInWords(accounts.yearly, ' a year')}; for ${shown(years)} years`,
    CAPITAL: itemsInWords(accounts.capital, '') + atRate,
    CLOSURE: `in period ${Math.max(1, accounts.last_period)}`,
    REHANDLING: `${shown(total('FROM_STOCKPILE'))} ${mass} from the stockpile`,
    TAX: `${exact(100 * job.finance?.tax?.rate)} % of the profit after depreciation and losses, as in tax.csv`,
  };
  if (own.method === 'tasks') return ofMine;

  const milled = `${shown(accounts.tonnes_milled)} ${mass} milled`;
  const {count: stopes, volume, tonnes: stoped} = own.plan.stopes_mined;
  const fillCost = -accounts.totals.fill / volume;
  const hasOwnFill = (/** @type {any} */ zone) => 'backfill' in zone || zone.method === 'room_and_pillar';
  const filled = [job.stopes, ...job.stopes.zones ?? []].some(hasOwnFill) ?
    'the stopes that are filled, by zone' : `${shown(volume)} ${length}³ of stopes at ${shown(fillCost)}`;
  const otherCosts = job.economics.depth_cost || job.stopes.zones?.length ? ', by depth or zone' : '';
  return {
    ...ofMine,
    REVENUE: Object.keys(accounts.metals).length ? 'of the metals below, after refining' : milled,
    ROYALTY: `${exact(100 * job.finance?.royalty)} % of the revenue`,
    MINING: `${shown(stoped)} ${mass} from the stopes${otherCosts || ` at ${exact(job.economics.mining_cost)}`}`,
    PROCESSING: `${milled}${job.stopes.zones?.length ? ', by zone' : ` at ${exact(job.economics.processing_cost)}`}`,
    FILL: `${filled}, charged as they are mined`,
    DEVELOPMENT: `${shown(total('METRES'))} ${length} driven, and any levels or raises that are opened`,
    STOPE_COST: counted(stopes, 'stope'),
    HAULAGE: 'of the stopes\' ore, by its distance to the way in',
    SUSTAINING: `${milled} at ${exact(job.finance?.sustaining_per_tonne)}`,
  };
}

/**
 * The lines of a cash flow that have any cash, and its sums.
 * @param {PlanSummary} own
 * @param {Table} cashFlow
 */
function linesToShow(own, cashFlow) {
  return cashFlow.slice(1).filter(({name, values}) =>
    ['TAX', 'POST_TAX'].includes(name) ? own.job.finance?.tax : name === 'PRE_TAX' || values.some(Boolean));
}

/**
 * @param {PlanSummary} own
 * @param {Table} years
 */
function cashByYearTable(own, years) {
  const lines = linesToShow(own, years);
  const rows = lines.map(({name, values}) => [cashLabel(name), ...values.map(cash => Math.round(Number(cash)))]);
  return element('div', {id: 'cash-by-year'},
    plainTable(['Year', ...years[0].values.map(String)], rows, lines.map(({name}) => name.endsWith('_TAX'))));
}

/**
 * @param {PlanSummary} own
 * @param {Record<string, Table>} all the page's tables
 */
function cashTotalsTable(own, all) {
  const {discount_rate: rate, periods_a_year: periodsAYear, tonnes_milled: milled} = own.accounts;
  const basis = basisOfLines(own, all.periods);
  const columns = linesToShow(own, all.cash_flow);
  const rows = columns.map(({name, values}) => {
    const today = sum(values.map((cash, period) => Number(cash) * (1 + rate) ** (-period / periodsAYear)));
    const perTonne = milled ? sum(values) / milled : null;
    return [cashLabel(name), Math.round(sum(values)), perTonne, Math.round(today), basis[name] ?? ''];
  });
  const headings = ['', 'In all', `For each ${own.units.mass} milled`, `Today, at ${exact(100 * rate)} %`, 'From'];
  return element('div', {id: 'cash-totals', class: 'ends-in-words'},
    plainTable(headings, rows, columns.map(({name}) => name.endsWith('_TAX'))));
}

/** @param {PlanSummary} own */
function unitCostTable({accounts, units: {mass}}) {
  const costs = (/** @type {UnitCost | null} */ cost) => [cost?.operating ?? null, cost?.all_in ?? null];
  const metals = Object.entries(accounts.metals).map(([field, metal]) =>
    [`${field} recovered (${metal.unit})`, metal.recovered, metal.price, metal.revenue, ...costs(metal.cost)]);
  const {tonnes_milled: milled, totals: {revenue}} = accounts;
  const ore = [`Ore milled (${mass})`, milled, revenue / milled, revenue, ...costs(accounts.cost_per_tonne)];
  const headings = ['', 'Amount', 'Revenue for each', 'Revenue', 'Operating cost for each', 'With capital and closure'];
  return element('div', {id: 'unit-costs'}, plainTable(headings, [...metals, ore], [...metals.map(() => false), true]));
}

/**
 * The steps from the value of the stopes as designed to the NPV. Those that come to nothing are left out.
 * @param {PlanSummary} own
 */
function valueToNpvTable({value, access, plan: figures, accounts}) {
  const {yearly, capital, closure, rehandling} = accounts.totals;
  const ofMine = yearly + capital + closure + rehandling;
  const tasksDone = figures.value_of_tasks - figures.value_left_out;
  const ore = access?.ore ?? {value: 0, value_taken_from_stopes: 0};
  const ofAccess = ore.value - ore.value_taken_from_stopes - (access?.cost ?? 0);
  const netValue = access?.net_value ?? value;
  /** @type {[string, number, boolean?][]} */
  const steps = [
    ['Value of the stopes as designed', value, true],
    ['Levels or raises of the method', netValue - value - ofAccess],
    ['Driving and haulage', -(access?.cost ?? 0)],
    ['Rock that the headings take from the stopes', -ore.value_taken_from_stopes],
    ['Development ore, after the costs of the mill and any royalty', ore.value],
    ['Net of development', access ? netValue : 0, true],
    ['Fill or levels that are not in those, and work that is done already', figures.value_of_tasks - netValue],
    ['Tasks that the plan leaves out', -figures.value_left_out],
    ['Ore on the stockpile at the start', figures.cash - tasksDone - ofMine],
    ['Yearly costs, capital, closure and rehandling', ofMine],
    ['Cash before tax', figures.cash, true],
    ['Discounting', figures.npv - figures.cash],
    ['Net present value, before tax', figures.npv, true],
  ];
  const rows = steps.filter(([, amount], n) => Math.abs(amount) >= 1 || n === steps.length - 1);
  return element('div', {id: 'value-to-npv'},
    plainTable([], rows.map(([label, amount]) => [label, Math.round(amount)]), rows.map(step => step[2])));
}

/** @param {PlanSummary} own */
function returnsInWords({accounts, job}) {
  if (!job.finance) return 'The job has no finance, so these figures have no yearly costs, capital, royalty or tax.';
  const inWords = (/** @type {Returns} */ {rate_of_return: rate, payback_years: years}) =>
    `the rate of return is ${rateInWords(rate)}, and payback ${paybackInWords(years)}`;
  return [
    `The mine closes after period ${accounts.last_period}.`,
    `Before tax, ${inWords(accounts.before_tax)}.`,
    job.finance.tax ? `After tax, ${inWords(accounts.after_tax)}.` : 'The job gives no tax.',
    'cash_flow.xlsx has these figures as formulas.',
  ].join(' ');
}

/**
 * @param {PlanSummary} own the page's summary
 * @param {Record<string, Table>} all the page's tables
 * @returns {(HTMLElement | string)[]}
 */
function cashFlowSection(own, all) {
  const years = cashByYear(all.cash_flow, own.accounts.periods_a_year);
  const parts = [
    element('p', {id: 'returns'}, returnsInWords(own)),
    cashChart(years, 'year'),
    cashTotalsTable(own, all),
  ];
  if (own.accounts.cost_per_tonne) {
    const isShared = Object.keys(own.accounts.metals).length > 1;
    parts.push(
      element('h3', {}, 'Revenue and cost for each unit'),
      isShared ? element('p', {class: 'hint'}, 'The metals share the costs as they do the revenue.') : '',
      unitCostTable(own));
  }
  if (own.method !== 'tasks') parts.push(element('h3', {}, 'From the stopes\' value to the NPV'), valueToNpvTable(own));
  return [
    ...parts,
    element('h3', {}, 'Year by year'),
    cashByYearTable(own, years),
  ];
}
