# A synthetic copper-gold lens in a sub-celled Datamine CSV: boxes of four sizes, on levels, with rib pillars.
version: 1
model:
  file: model.csv
  block_size: [10, 10, 10]
  waste_density: 2.75
economics:
  metals:
    - {field: CU, unit: "%", price: 9000, per: t, recovery: 0.9, refining_cost: 600}
    - {field: AU, unit: g/t, price: 2000, per: oz, recovery: 0.65}
  mining_cost: 45
  processing_cost: 20
stopes:
  method: packing
  size: {min: [20, 20, 30], max: [30, 30, 30]}
  levels: {height: 30, base: 100}
  pillar: [10, 0, 0]
