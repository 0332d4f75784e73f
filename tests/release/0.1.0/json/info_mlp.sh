supn info models/mlp.json --json
