supn fit table.csv --inputs T,p --outputs level --width 2 --degree 2 --iterations 4 -o new.json --json
