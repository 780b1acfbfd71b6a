# A synthetic steep gold reef: its stopes, the development that reaches them, their order, and a plan by quarters.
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
access:
  portal: [900, 1880, 290]
  decline: {gradient: 0.143, radius: 20, standoff: 40, cost_per_metre: 5000}
  drives: {style: cheaper, standoff: 20, cost_per_metre: 3500}
  raises: [{use: ventilation, diameter: 3, cost_per_metre: 2500}]
operations:
  discount_rate: 0.08
  start: 2027-01-01
  heading_metres_per_day: 6
  stope_tonnes_per_day: 700
  backfill: {volume_per_day: 800, cost_per_volume: 12, cure_days: 28}
sequence:
  development: {crews: 2}
plan:
  period: quarter
  periods: 32
  limits:
    ORE_TONNES: {max: 75000}
    METRES: {max: 700}
    AU: {per: ORE_TONNES, min: 3}
