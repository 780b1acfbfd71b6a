version: 1
plan:
  tasks: mine/tasks.csv
  links: mine/links.csv
  period: quarter
  periods: 16
  discount_rate: 0.08
  limits:
    ORE_TONNES: {max: 120000}
    METRES: {max: 600}
