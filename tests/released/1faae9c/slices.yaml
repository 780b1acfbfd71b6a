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
  method: slices
  levels: {height: 30, base: -60}
  sections: {length: 20}
  width: {min: 5, max: 25}
  pillar: [0, 5, 0]
  max_step: 3
