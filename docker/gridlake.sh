#!/bin/sh
# The image's `gridlake`. It reads MongoDB's URI here, since `docker compose exec` passes by any entry point.
set -e
if [ -n "$GRIDLAKE_MONGO_FILE" ]; then
  export GRIDLAKE_MONGO
  GRIDLAKE_MONGO=${GRIDLAKE_MONGO-$(cat "$GRIDLAKE_MONGO_FILE")}
fi
exec "$(dirname "$(readlink -f "$0")")/../dist/bundle/services/cli/main.js" "$@"
