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
  portal: [950, 4900, 20]
  decline: {gradient: 0.143, radius: 20, standoff: 30, cost_per_metre: 2000}
  drives: {style: transverse, standoff: 15, cost_per_metre: 1500}
  raises: [{use: ventilation, diameter: 3, cost_per_metre: 1000}]
plan:
  period: quarter
  periods: 16
  discount_rate: 0.08
  start: 2027-01-01
  heading_metres_per_day: 5
  heading_length: 100
  stope_tonnes_per_day: 900
  backfill: {volume_per_day: 800, cost_per_volume: 5, cure_days: 28}
  direction: bottom_up
  limits:
    ORE_TONNES: {max: 120000}
    METRES: {max: 600}
output: {formats: [default, omf]}
