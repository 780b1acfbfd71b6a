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
  method: boundary
  stope_block: [50, 50, 30]
