# A synthetic gold vein that bends, pinches and splits: stopes with sloping walls that meet.
version: 1
model:
  file: model.csv
  block_size: [5, 1, 5]
  origin: [5000, 8000, 200]
  parent_size: [5, 1, 5]
  parents: [24, 90, 16]
  density: 2.8
  waste_density: 2.7
economics:
  metals:
    - {field: AU, unit: g/t, price: 2000, per: oz, recovery: 0.92}
  mining_cost: 110
  processing_cost: 35
stopes:
  method: slices
  strike_axis: x
  levels: {height: 20, base: 200}
  sections: {length: 15, base: 5000}
  width: {min: 2, max: 12}
  pillar: [0, 5, 0]
  min_dip: {footwall: 50, hangingwall: 45}
  dilution: {hangingwall: 0.4, footwall: 0.2}
  max_step: 0.5
  max_twist: 15
