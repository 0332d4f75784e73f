supn info models/supn.json --json
