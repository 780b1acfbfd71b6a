# A synthetic steep gold reef: a panel of stopes on eight levels, and the order in which to mine them.
version: 1
model:
  file: model.csv
  block_size: [10, 10, 10]
  waste_density: 2.8
economics:
  metals:
    - {field: AU, unit: g/t, price: 2000, per: oz, recovery: 0.92}
  mining_cost: 70
  processing_cost: 30
stopes:
  method: packing
  size: {min: [20, 10, 30]}
  levels: {height: 30, base: 0}
sequence:
  discount_rate: 0.08
  start: "2027-01-01"
  period: 91.3125
  ore_passes: [[990, 2005]]
  development: {metres_per_day: 6, cost_per_metre: 3500}
  preparation: {volume_per_day: 600, cost_per_volume: 4}
  mining:
    haulage:
      {loaders: 1, load_tonnes: 6, load_minutes: 2.5, dump_minutes: 1, loaded_speed: 6, empty_speed: 9, hours_per_day: 14}
  backfill: {volume_per_day: 800, cost_per_volume: 12, cure_days: 28}
  rules: {backfill: true}
