supn info models/poly.json --json
