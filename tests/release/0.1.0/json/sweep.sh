supn sweep table.csv --inputs T,p --outputs level --family supn,poly,mlp,kan --width 2 --degree 2 --depth 1 --seeds 2 --iterations 4 --threads 1 -o sweep.jsonl --json
