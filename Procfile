web: exec panel serve dashboard --address 0.0.0.0 --port "$PORT" --allow-websocket-origin "${PLURALITY_ORIGIN:-localhost:$PORT}" --websocket-max-message-size 5000000
