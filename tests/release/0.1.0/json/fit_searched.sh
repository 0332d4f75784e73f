supn fit table.csv --inputs T,p --outputs rate,level --tol 1e-2 --threads 1 -o new.json --json
