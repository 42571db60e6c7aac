# Laid over docker-compose.yml by the workflow, so that the scheduler follows a stand-in for the publishers.
services:
  mirror:
    build: { context: ., target: gridlake }
    command: [node, /mirror.mjs]
    volumes: [./.stack/mirror.mjs:/mirror.mjs:ro]
  scheduler:
    environment:
      GRIDLAKE_MIRROR: http://mirror:8000
      GRIDLAKE_FEEDS: DE
