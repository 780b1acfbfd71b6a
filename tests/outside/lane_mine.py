"""A deposit for which the best cut-offs are known: Lane's, in "The Economic Definition of Ore", for a mill that limits.

Every section holds the same rock, whose revenue falls evenly away from one wall, and has room for one stope. Rock that
a stope leaves is lost. A stockpile that costs nothing lets the mill be full to the tonne.
"""
import numpy as np

SECTIONS, CELLS, CELL_TONNES = 60, 60, 300
REVENUES = 300 - 4 * (np.arange(CELLS) + 0.5)
COST, YEARLY, CAPITAL, DISCOUNT_RATE, RATE = 60, 1e6, 5e6, 0.15, 60000


def rows():
    return [["X", "Y", "Z", "NSR"],
            *([10 * section + 5, cell + 0.5, 5, revenue]
              for section in range(SECTIONS) for cell, revenue in enumerate(REVENUES))]


def job():
    return {
        "version": 1,
        "model": {"file": "model.csv", "block_size": [10, 1, 10], "row_size": [10, 1, 10], "density": 3,
                  "waste_density": 3},
        "economics": {"nsr": {"field": "NSR"}, "mining_cost": 0, "processing_cost": COST},
        "stopes": {"size": {"min": [10, 1, 10], "max": [10, CELLS, 10]}, "pillar": [0, CELLS, 0]},
        "plan": {"period": "year", "periods": 25, "discount_rate": DISCOUNT_RATE, "stope_tonnes_per_day": 1e4,
                 "gap": 0.002, "limits": {"ORE_TONNES": {"max": RATE}}, "stockpile": {"capacity": 30000}},
        "finance": {"yearly": [{"cost": YEARLY}], "capital": [{"cost": CAPITAL, "at_rate": RATE, "exponent": 1.5}]},
        "strategy": {"cutoff": {"min": 60, "max": 220}},
        "output": {"formats": ["csv", "obj", "flags"]},
    }


def cash_by_year(cutoff_in):
    """The mill is filled each year from as many sections as that takes."""
    sections_left, cash = SECTIONS, []
    while sections_left > 1e-9:
        cutoff = cutoff_in(len(cash))
        tonnes_in_a_section = CELL_TONNES * (300 - cutoff) / 4
        sections = min(sections_left, RATE / tonnes_in_a_section)
        cash.append(sections * tonnes_in_a_section * ((300 + cutoff) / 2 - COST) - YEARLY)
        sections_left -= sections
    return cash


def present_value(cash):
    return sum(amount / (1 + DISCOUNT_RATE) ** year for year, amount in enumerate(cash))


def lanes_cutoffs():
    """Each year's cut-off pays the cost of a tonne, its share of the yearly cost, and the interest on what is left."""
    cutoffs = []

    def cutoff_in(year):
        return cutoffs[year] if year < len(cutoffs) else COST + YEARLY / RATE

    for _ in range(50):
        cash = cash_by_year(cutoff_in)
        remaining = [present_value([0, *cash[year + 1:]]) for year in range(len(cash))]
        cutoffs = [COST + (YEARLY + DISCOUNT_RATE * value) / RATE for value in remaining]
    return cutoffs, present_value(cash_by_year(cutoff_in)) - CAPITAL


def best_single_npv():
    return max(present_value(cash_by_year(lambda _, own=cutoff: own)) for cutoff in range(60, 220)) - CAPITAL
