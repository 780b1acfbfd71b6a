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
sweep:
  economics.mining_cost: [40, 60]
output:
  formats: [csv]
