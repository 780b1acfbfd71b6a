// @ts-nocheck
// The parts of the page that a planner signs: what the reserve rests on, the views, and the ore that is left.

// The job, with a line for each thing that it assumes.
// The job's `sequence`, less the defaults that `operations` took the place of.
function sequenceInForce() {
  const section = structuredClone(summary.job.sequence);
  for (const path of summary.sequence?.replaced_defaults ?? []) {
    const keys = path.split('.').slice(1), last = keys.pop();
    delete keys.reduce((part, key) => part[key], section)[last];
  }
  return section;
}

function assumptions() {
  const {length, mass} = units, percent = value => `${exact(100 * value)} %`, angle = value => `${exact(value)}°`;
  const long = value => typeof value === 'number' ? `${value} ${length}` : value, perTonne = value => `${exact(value)} per ${mass}`;
  const kinds = [[long, 'height length base min max hangingwall footwall floor back ends thickness standoff bottom top max_step along_strike up max_radius margin radius landing cover diameter enter join_within'],
                 [percent, 'recovery mining_recovery max_waste share confidence discount_rate least_gain royalty rate'], [perTonne, 'mining_cost processing_cost waste_cost sustaining_per_tonne rehandling_cost'],
                 [angle, 'azimuth max_strike_angle max_dip max_twist min_raise_dip']];
  const names = {file: 'Block model', block_size: 'Cells', size: 'Stope size', width: 'Width, before dilution', min_dip: 'Least dip', max_waste: 'Most waste',
                 max_strike_angle: 'Most turn from strike', max_step: 'Most step between walls', max_side_ratio: 'Most ratio of widths', max_twist: 'Most twist in a wall', cutoff: 'Cut-off', dilution: 'Skins',
                 fixed_cost: 'Cost for each stope', max_share: 'Cap on a class', exclude: 'Excluded', include: 'Included', zones: 'Zone', metals: 'Metal', nsr: 'NSR'};
  const spaced = key => key.replaceAll('_', ' '), isTriple = key => ['block_size', 'pillar', 'min', 'max', 'row_size', 'parent_size'].includes(key);
  const inWords = (value, key, parent = {}, parentKey = '') => {
    if (key === 'places') return `${shown(value.length)}, each with its own`;
    if (Array.isArray(value)) return isTriple(key) && parentKey !== 'box' ? `${value.join(' × ')} ${length}` : value.map(item => inWords(item, '')).join(', ');
    if (value && typeof value === 'object')
      return Object.entries(value).map(([own, item]) => `${spaced(own)} ${inWords(item, own, value, key)}`).join(parentKey ? ', ' : '; ');
    if (typeof value === 'boolean') return value ? 'yes' : 'no';
    const isGrade = ['min', 'max'].includes(key) && parent.field;
    const kind = parentKey === 'min_dip' ? angle : !isGrade && kinds.find(([, keys]) => keys.split(' ').includes(key))?.[0];
    return typeof value === 'number' && kind ? kind(value) : typeof value === 'number' && ['cost', 'at_rate', 'closure', 'capacity'].includes(key) ? exact(value) : String(value);
  };
  const metalInWords = metal => [`${exact(metal.price)} per ${metal.per}`, `${percent(metal.recovery)} recovered`, metal.refining_cost && `refining ${exact(metal.refining_cost)} per ${metal.per}`,
                                 metal.cost_per_tonne_of_metal && `${exact(metal.cost_per_tonne_of_metal)} per tonne of metal`, `grade in ${metal.unit}`].filter(Boolean).join('; ');
  const rows = [], isHeading = [], add = (name, text, heads = 0) => { rows.push([name, text]); isHeading.push(heads); };
  for (const [part, title] of [['model', 'The model'], ['economics', 'Prices and costs'], ['stopes', 'The stopes'], ['revise', 'The revision'], ['access', 'The development'], ['operations', 'The operations'], ['sequence', 'The order of mining'], ['plan', 'The plan'], ['finance', 'Finance'], ['simulations', 'Simulations']]) {
    const isOtherScheduler = ['sequence', 'plan'].includes(part) && !summary[part] && summary.command !== 'sweep';
    if (!summary.job[part] || isOtherScheduler) continue;
    add(title, '', 1);
    for (const [key, value] of Object.entries(part === 'sequence' ? sequenceInForce() : summary.job[part])) {
      const name = names[key] ?? spaced(key).replace(/^./, letter => letter.toUpperCase());
      if (key === 'limits') Object.entries(value).forEach(([own, limit]) => add(own, Object.entries(limit).map(([side, most]) => `${side} ${[most].flat().map(exact).join('; ')}`).join(', ')));
      else if (key === 'metals') value.forEach(metal => add(metal.field, metalInWords(metal)));
      else if (Array.isArray(value) && value[0]?.constructor === Object) value.forEach(item => add(name, inWords(item, key)));
      else if (value !== false && inWords(value, key) !== '') add(name, inWords(value, key));
    }
    if (part === 'model' && data.readAs) add('Read as', data.readAs.join('; '));
  }
  add('To repeat this run', '', 1);
  add('Stopewright', summary.version);
  summary.inputs.forEach(input => add(input.file, `checksum ${input.checksum}`));
  section('Assumptions', element('div', {class: 'words'}, plainTable([], rows, isHeading)));
}

function controls(scene) {
  const choice = element('select', {id: 'layer', 'aria-label': 'Colour by'}, scene.views.layers.map((layer, n) => element('option', {value: n}, layer.name)));
  const legend = element('span', {class: 'legend'}), picked = element('div', {id: 'picked', role: 'status'});
  const boxes = [['fillsStopes', 'Stopes by their mean', scene.solids.length], ['showsSkins', 'Skins', scene.undiluted.length], ['showsGround', 'Exclusions', scene.hasGround],
                 ['showsPieces', 'Ore left out', scene.pieces.length], ['showsHeadings', 'Development', scene.headings.length]].filter(box => box[2]).map(([key, label]) => {
    const box = element('input', {type: 'checkbox', id: key});
    box.onchange = () => scene.set({[key]: box.checked});
    scene.listeners.push(() => { box.checked = scene.state[key]; });
    return element('label', {}, box, label);
  });
  choice.onchange = () => scene.set({layer: Number(choice.value)});
  const stopeInWords = n => {
    const stopes = tables.stopes, own = name => valuesOf(stopes, name)?.[n], last = stopes.findIndex(column => column.name === 'NAME');
    const [tonnes, bare] = [own('TONNES'), own('U_TONNES')];
    return `${own('NAME')}: ` + [`value ${shown(own('VALUE'))}`, `${shown(tonnes)} ${units.mass}`, ...stopes.slice(4, last).map(column => `${withUnit(column.name)} ${shown(column.values[n])}`),
      `level ${own('LEVELID')}`, `${['SLENGTH', 'SAVGWID', 'SHEIGHT'].map(name => shown(Number(own(name).toPrecision(3)))).join(' × ')} ${units.length}`, `waste ${(100 * own('WASFRAC')).toFixed(1)} %`,
      bare && `skins ${shown(tonnes - bare)} ${units.mass}`, own('ORDER') && `order ${own('ORDER')}`, scene.periodsBegun[n] && `begun in period ${scene.periodsBegun[n]}`, own('FAULTS') && `breaks ${own('FAULTS')}`].filter(Boolean).join(', ');
  };
  const pieceInWords = n => {
    const own = name => valuesOf(tables.missed_ore, name)[n], centre = scene.inWorld(scene.pieces[n].centre).map(at => at.toFixed(1)).join(', ');
    return `Ore left out, piece ${n + 1}: worth ${shown(own('VALUE'))}, ${shown(own('TONNES'))} ${units.mass}, at ${centre}. ${own('RULE')}: ${own('REASON')}`;
  };
  scene.listeners.push(() => {
    const {stope, piece, spot} = scene.state;
    legend.replaceChildren(...legendOf(scene));
    picked.textContent = spot?.words ?? (stope >= 0 ? stopeInWords(stope) : piece >= 0 ? pieceInWords(piece) : 'Pick a stope in any view or table for its figures.');
  });
  const back = element('button', {id: 'back', hidden: ''}, 'Back to the table (Esc)');
  const bar = element('div', {class: 'controls screen-only'},
    element('div', {class: 'bar'}, element('label', {}, 'Colour by ', choice), boxes, scene.periodsBegun.length ? periodSlider(scene, 'period-in-views') : '', back), legend, picked);
  // The views are far from most tables, so the way back to the row is kept.
  scene.reveal = row => {
    const viewer = document.getElementById('section-view'), scrolled = scrollY;
    back.hidden = false;
    back.onclick = () => {
      back.hidden = true;
      scrollTo(0, scrolled);
      row.focus();
    };
    viewer.style.scrollMarginTop = `${bar.offsetHeight + 4}px`;
    viewer.scrollIntoView();
    viewer.querySelector('canvas').focus({preventScroll: true});
  };
  addEventListener('keydown', event => event.key === 'Escape' && !back.hidden && back.click());
  return bar;
}

function byLevel(scene, stopes, grades) {
  const column = name => valuesOf(stopes, name), [tonnes, values, levels] = ['TONNES', 'VALUE', 'LEVELID'].map(column);
  const names = [...new Set(levels)].sort((a, b) => b - a), members = names.map(name => levels.flatMap((level, n) => level === name ? [n] : []));
  const total = (name, of) => ({name, values: members.map(rows => of(rows))}), over = (rows, of) => sum(rows.map(of));
  const placeOf = (_, row) => ({spot: {...extentAround(members[row].map(n => scene.solids[n])), words: `Level ${names[row]}: ${counted(members[row].length, 'stope')}`}});
  return linkedTable(scene, [
    {name: 'LEVEL', values: names}, total('FLOOR', rows => range(rows.map(n => column('ZSTOPE')[n]))[0]), total('STOPES', rows => rows.length),
    total('TONNES', rows => over(rows, n => tonnes[n])), ...grades.map(grade => total(grade.name, rows => over(rows, n => tonnes[n] * grade.values[n]) / over(rows, n => tonnes[n]))),
    total('VALUE', rows => over(rows, n => values[n]))], placeOf);
}

function layout(scene) {
  const {stopes} = tables, [plans, sections, long] = scene.views.stacks, title = text => element('h2', {}, text);
  const printedLegend = element('div', {class: 'legend'});
  scene.listeners.push(() => printedLegend.replaceChildren(...scene.state.period ? growthLegend(scene) : [...fieldLegend(scene), ...headingLegend(scene)]));
  const tool = page.appendChild(element('div', {}, title('The stopes'), controls(scene),
    element('p', {class: 'hint'}, 'Drag to pan. Click a view or reach it with Tab. Then the wheel, + and − zoom, the arrow keys step, Shift with an arrow pans, and Enter picks the next stope. ',
            'For plans and sections to scale, see ', element('a', {href: '#printing'}, 'Printing'), '.'),
    flatViewer(scene, sections, 'section-view'), flatViewer(scene, plans, 'plan-view'), flatViewer(scene, long, 'long-view')));
  if (scene.solids.length) {
    const own = stopes.slice(4, stopes.findIndex(column => column.name === 'NAME'));
    const isGrade = column => gradeNames.includes(column.name) || gradeNames.includes(column.name.replace(/_GRADE$/, ''));
    tool.append(element('figure', {}, element('div', {class: 'print-only'}, printedLegend), solidView(scene, 'solid-view', 560)),
      title('By level'), byLevel(scene, stopes, own.filter(isGrade)), title('By stope'), element('div', {id: 'stope-table'}, stopeTable(scene,
        [...only(stopes, ['NAME', 'LEVELID', 'VALUE', 'TONNES']), ...own,
         ...only(stopes, ['WASFRAC', 'SLENGTH', 'SAVGWID', 'SHEIGHT', 'U_VALUE', 'ORDER', 'PERIOD', ...summary.faults || summary.kept_faults ? ['FAULTS'] : []]).filter(column => !own.includes(column))])));
  }
  if (scene.pieces.length) {
    const count = sum(valuesOf(tables.missed_by_rule, 'PIECES'));
    tool.append(title('Why is there no stope here?'), element('div', {id: 'rule-table'}, linkedTable(scene, tables.missed_by_rule, placeOfRule)),
      count > scene.pieces.length ? element('p', {}, `These are the ${shown(scene.pieces.length)} most valuable of ${shown(count)} pieces. All are in missed_ore.csv.`) : '',
      element('p', {class: 'hint'}, 'Pick a row to go to that ore in the views.'),
      element('div', {id: 'piece-table'}, linkedTable(scene, only(tables.missed_ore, ['PIECE', 'VALUE', 'TONNES', 'RULE', 'REASON']), (_, piece) => ({piece}),
                                                      {watch: mark => scene.onPick(() => mark(scene.state.piece)), firstRows: 25})));
  }
}

function reconciliation(table) {
  const names = ['OVER_', 'UNDER_'].flatMap(part => ['VOLUME', 'TONNES', ...gradeNames].map(name => part + name));
  const linked = (id, columns) => element('div', {id}, linkedTable(scene, [...only(table, ['SURVEY', 'DESIGN']), ...columns], placeOfSurvey, {keyColumns: 2}));
  section('The survey against its design', element('p', {class: 'hint'}, 'Pick a row to go to that stope in the views.'),
          linked('survey-table', only(table, ['SURVEY_VOLUME', 'DESIGN_VOLUME', ...names])),
          element('h3', {}, `Equivalent linear overbreak (${units.length})`), linked('overbreak-table', table.filter(column => column.name.startsWith('ELOS'))));
}
