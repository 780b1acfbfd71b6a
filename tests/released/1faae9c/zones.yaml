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
  levels: {height: 30, base: auto}
  include:
  - box:
      min: [1010, 5000, -60]
      max: [1090, 5070, 0]
  zones:
  - name: EAST
    where:
      field: ZONE
      values: [2]
    mining_cost: 50
