version: 1
model:
  file: model.csv
  block_size: [10, 10, 10]
  waste_density: 2.7
economics:
  metals:
  - {field: CU, unit: '%', price: 8000, per: t, recovery: 0.9}
  mining_cost: 55
stopes:
  size:
    min: [20, 20, 30]
    max: [30, 30, 30]
  levels: {height: 30, base: -60}
access:
  lines:
  - {strings: mine/centre_lines.str}
  decline: {cost_per_metre: 2000}
  drives: {cost_per_metre: 1500}
  raises: [{use: ventilation, diameter: 3, cost_per_metre: 1000}]
