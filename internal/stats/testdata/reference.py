"""Writes the values of SciPy: python3 reference.py > reference.json"""
import json

import numpy as np
from scipy import stats

random = np.random.default_rng(1)
cases = []
for n, m, shift, digits in [(2, 2, 1, 3), (3, 3, 9, 3), (6, 6, 0, 3), (5, 12, 1, 3), (8, 40, -1, 4), (9, 9, 1, 3), (7, 7, 1, 0), (20, 20, 30, 3)]:
    a, b, c = (random.normal(mean, sd, size).round(digits) for mean, sd, size in [(10, 1, n), (10 + shift, 2, m), (11, 1, 4)])
    results = {"welch": stats.ttest_ind(b, a, equal_var=False), "mann-whitney": stats.mannwhitneyu(b, a), "anova": stats.f_oneway(a, b, c)}
    if n == m:
        results["paired"] = stats.ttest_rel(b, a)
    cases.append({"a": a.tolist(), "b": b.tolist(), "c": c.tolist(), "want": {name: [float(r[0]), float(r[1])] for name, r in results.items()}})
print("[\n" + ",\n".join(map(json.dumps, cases)) + "\n]")
