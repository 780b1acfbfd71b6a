// What has changed since an earlier design: the steps of the reserve, and then stope by stope.

/**
 * The table with only the rows whose CHANGE is not "same".
 * @param {Table} table
 * @returns {Table}
 */
function changedRows(table) {
  const changes = valuesOf(table, 'CHANGE');
  return table.map(({name, values}) => ({name, values: values.filter((_, row) => changes[row] !== 'same')}));
}

/**
 * A changed stope leads to its solid as it is, as it was, or both.
 * @param {Table} table
 * @returns {(scene: Scene, row: number) => Place}
 */
function placeOfChange(table) {
  return (scene, row) => {
    const own = (/** @type {string} */ name) => valuesOf(table, name)[row];
    const stope = own('STATUS') ? scene.names.indexOf(own('NAME')) : -1;
    const earlier = scene.designs[scene.views.designNames.indexOf(own('NAME_BEFORE'))];
    const words = `${own('NAME')}: ${own('CHANGE')}. Its value was ${shown(own('VALUE_BEFORE'))}, ` +
      `and is ${shown(own('VALUE_AFTER'))}.`;
    return {stope, spot: {...extentAround([scene.solids[stope], earlier].filter(Boolean)), words}};
  };
}

/**
 * @param {Table} steps STEP, MEANING, and then the amounts
 * @param {(name: string) => string} headingOf
 */
function reserveStepsTable(steps, headingOf) {
  const columns = steps.slice(1);
  const rows = steps[0].values.map((_, row) => columns.map(column => column.values[row]));
  const headings = ['', ...columns.slice(1).map(column => column.name === 'VALUE' ? 'Value' : headingOf(column.name))];
  return plainTable(headings, rows, rows.map((_, row) => row === 0 || row === rows.length - 1));
}

/**
 * @param {Scene | null} scene
 * @param {Record<string, Table>} all the page's tables
 * @param {{from: string, stopes: Record<string, number>, steps_are_exact: boolean}} revision
 * @param {(name: string) => string} headingOf a column's name, with its unit
 * @returns {(HTMLElement | string)[]}
 */
function changeSection(scene, all, revision, headingOf) {
  const counts = Object.entries(revision.stopes).filter(([, count]) => count > 0)
    .map(([change, count]) => `${shown(count)} ${change === 'same' ? 'the same' : change}`);
  const parts = [
    element('p', {id: 'change-counts'}, `Stopes since ${revision.from}: ${counts.join(', ') || 'none'}.`),
    element('div', {id: 'reserve-steps'}, reserveStepsTable(all.reserve_changes, headingOf)),
  ];
  const stopes = changedRows(all.changes);
  if (stopes[0].values.length) {
    const listed = stopes.filter(({name}) =>
      /^(NAME|CHANGE|LEVELID)$|_(BEFORE|AFTER)$/.test(name) && name !== 'NAME_BEFORE');
    parts.push(
      element('h3', {}, 'The stopes that have changed'),
      element('p', {class: 'hint'}, scene ? 'Pick a row to go to that stope. The views show it as it was, too.' : ''),
      element('div', {id: 'change-table'}, linkedTable(scene, listed, placeOfChange(stopes), {firstRows: 25})));
  }
  const headings = all.heading_changes ? changedRows(all.heading_changes) : [];
  if (headings[0]?.values.length) {
    parts.push(element('h3', {}, 'The headings that have changed'), sortableTable(headings, {firstRows: 15}));
  }
  return parts;
}
