supn info models/kan.json --json
