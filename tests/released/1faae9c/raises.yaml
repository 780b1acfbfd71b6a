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
  method: raises
  raises: 2
  height: {min: 20, max: 60}
  max_radius: 25
  raise_cost: 900
