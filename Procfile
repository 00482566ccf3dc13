web: exec plurality-dashboard --hosted --port "$PORT"
