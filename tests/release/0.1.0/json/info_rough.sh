supn info models/rough.json --json
