supn compare models/supn.json models/poly.json --data table.csv --require rms:1 --json
