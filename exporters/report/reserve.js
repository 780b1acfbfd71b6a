// The reserve: from the rock in place to what is scheduled, and by class.

/**
 * Those rows of a statement that have anything to say.
 * @param {Table} statement STEP, MEANING, the amounts, and IS_SUM
 * @param {string[]} metals the columns of metal
 * @param {(name: string) => string} headingOf a column's name, with its unit
 */
function statementTable(statement, metals, headingOf) {
  const steps = valuesOf(statement, 'STEP');
  const tonnes = valuesOf(statement, 'TONNES');
  const firstMetal = valuesOf(statement, metals[0]);
  const hasFigures = (/** @type {number} */ row) =>
    tonnes[row] === null ? firstMetal && firstMetal[row] !== null : tonnes[row] !== 0;
  const isShown = (/** @type {number} */ row) => {
    if (steps[row] === 'IN_MODEL') return hasFigures(row + 1);  // or else it is the same as the next sum
    return ['IN_STOPES', 'SCHEDULED'].includes(steps[row]) || hasFigures(row);
  };
  const rows = statement[0].values.map((_, row) => row).filter(isShown);
  const columns = statement.filter(({name}) => !['STEP', 'IS_SUM', 'VOLUME'].includes(name));
  return plainTable(
    columns.map(({name}) => name === 'MEANING' ? '' : headingOf(name)),
    rows.map(row => columns.map(column => column.values[row])),
    rows.map(row => valuesOf(statement, 'IS_SUM')[row]));
}

/**
 * @param {Table} byClass the classes, and then amounts with a prefix
 * @param {number} classFields how many of its first columns say which class a row is
 * @param {string} prefix of the amounts to show
 * @param {(name: string) => Cell} totalOf an amount, by its name without the prefix
 * @param {(name: string) => string} headingOf
 */
function classTable(byClass, classFields, prefix, totalOf, headingOf) {
  const classes = byClass.slice(0, classFields);
  const amounts = byClass.slice(classFields).filter(({name}) => name.startsWith(prefix) && name !== `${prefix}VOLUME`);
  const names = amounts.map(({name}) => name.slice(prefix.length));
  const classOf = (/** @type {number} */ row) => {
    if (valuesOf(byClass, 'COVERED')[row]) return classes.map(column => String(column.values[row] ?? 'absent'));
    return classes.map((_, n) => n ? '' : 'no row, fill or stockpile');
  };
  const rows = byClass[0].values.map((_, row) => [...classOf(row), ...amounts.map(column => column.values[row])]);
  const totals = names.map((name, n) => name === 'STOPES' ? sum(amounts[n].values) : totalOf(name));
  return plainTable(
    [...classes.map(({name}) => name), ...names.map(name => name === 'STOPES' ? 'Stopes' : headingOf(name))],
    [...rows, [...classes.map((_, n) => n ? '' : 'Total'), ...totals]],
    [...rows.map(() => false), true], classFields);
}

/**
 * @param {Record<string, Table>} all the page's tables
 * @param {string[]} metals the columns of metal
 * @param {boolean} isPlanned
 * @param {(name: string) => string} headingOf
 * @returns {(HTMLElement | string)[]}
 */
function reserveSection(all, metals, isPlanned, headingOf) {
  const figureOf = (/** @type {Table} */ statement, /** @type {string} */ step) => (/** @type {string} */ name) =>
    valuesOf(statement, name)?.[valuesOf(statement, 'STEP').indexOf(step)];
  const delivered = figureOf(all.reserves_statement, 'DELIVERED');
  const parts = [statementTable(all.reserves_statement, metals, headingOf)];
  if (isPlanned) {
    parts.push(
      element('h3', {}, 'What the plan mines of that'),
      element('div', {id: 'scheduled-reserve'}, statementTable(all.reserves_scheduled, metals, headingOf)));
  }
  const classFields = all.reserves_total.findIndex(({name}) => name === 'VOLUME');
  if (!classFields) return parts;

  const totalOf = isPlanned ? figureOf(all.reserves_scheduled, 'SCHEDULED') : delivered;
  return [
    ...parts,
    element('h3', {}, 'Delivered to the mill, by class'),
    element('p', {class: 'hint'}, 'Each tonne has the class of its own row, so a class has no waste from others.'),
    classTable(all.reserves_total, classFields, 'R_', delivered, headingOf),
    element('h3', {}, `${isPlanned ? 'Scheduled' : 'Delivered'}, by the class of each stope`),
    element('p', {class: 'hint'}, 'Each stope, with all its dilution, goes to the class of most of its rock.'),
    element('div', {id: 'stope-classes'},
      classTable(all.reserves_classes, classFields, isPlanned ? 'S_' : 'R_', totalOf, headingOf)),
  ];
}
