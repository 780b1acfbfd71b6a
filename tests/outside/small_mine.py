"""A model of twelve blocks whose figures are known by hand, and a job for it."""
import itertools

NAMES = "XC YC ZC XINC YINC ZINC DENSITY AU".split()
ROWS = [[512005 + 10 * i, 7340005 + 10 * j, 1205 + 10 * k, 10, 10, 10, 3, 4]
        for i, j, k in itertools.product(range(3), range(2), range(2))]
TONNES, VALUE = 36000, 36000 * (4 * 50 - 80)


def job(field="AU", model="", stopes="", file="model.csv", unit="g/t"):
    return f"""version: 1
model: {{file: {file}, block_size: [10, 10, 10], waste_density: 2.5{model}}}
economics:
  metals:
    - {{field: "{field}", unit: {unit}, price: 50, per: g, recovery: 1}}
  mining_cost: 80
stopes: {{method: packing, size: {{min: [10, 10, 10]}}{stopes}}}
"""


def with_column(name, values):
    """The names and rows, with one more column whose values repeat."""
    return [NAMES + [name], *(row + [value] for row, value in zip(ROWS, itertools.cycle(values)))]
