supn info models/searched.json --json
