# Three synthetic gold bodies, each with the method that suits it: longhole, cut-and-fill, and room-and-pillar.
version: 1
model:
  file: model.csv
  block_size: [4, 4, 2]
  origin: [0, 0, -20]
  parent_size: [4, 4, 2]
  parents: [75, 55, 60]
  density: 2.8
  waste_density: 2.8
economics:
  metals:
    - {field: AU, unit: g/t, price: 2000, per: oz, recovery: 0.9}
  mining_cost: 60
  processing_cost: 30
stopes:
  method: slices
  levels: {height: 20, base: 0}
  sections:
    base: 20
    primary: {length: 12}
    secondary: {length: 20, dilution: {hangingwall: 0.5}, mining_recovery: 0.9}
  width: {min: 6, max: 18}
  pillar: [0, 5, 0]
  zones:
    - name: VEIN
      where: {field: ZONE, values: [2]}
      cut_and_fill: {lift: 5, tonnes_per_day: 300}
      width: {min: 4, max: 12}
      mining_cost: 100
      backfill_dilution: {thickness: 0.15, density: 2.0}
      backfill: {cost_per_volume: 20, cure_days: 7}
    - name: REEF
      where: {field: ZONE, values: [3]}
      room_and_pillar: {room_width: 8, pillar: 4, height: {min: 3.5, max: 6}, tonnes_per_day: 500}
      mining_cost: 70
access:
  portal: [-150, -150, 110]
  decline: {cost_per_metre: 5000}
  drives: {style: transverse, standoff: 15, cost_per_metre: 3500}
  raises: [{use: ventilation, ladderway: true, cost_per_metre: 3000}]
  stockpile_bays: {length: 15, spacing: 150}
  sumps: {length: 8, spacing: 400}
plan:
  period: quarter
  periods: 32
  discount_rate: 0.08
  heading_metres_per_day: 5
  stope_tonnes_per_day: 900
  backfill: {volume_per_day: 800, cost_per_volume: 12, cure_days: 28}
  direction: bottom_up
  limits:
    ORE_TONNES: {max: 40000}
