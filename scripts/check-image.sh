#!/usr/bin/env bash
# Without Docker, follows the Dockerfile's own lines in temporary folders, and starts what the image would hold.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work"/{avro,build,image/app/docker,run}

# The rest of each line in a stage that starts with the given words.
lines() { awk -v stage="$1" '/^FROM /{inside = ($NF == stage)} inside' Dockerfile | sed -n "s|^$2 ||p"; }

sed -n 's/^!//p' .dockerignore | xargs tar c | tar x -C "$work/build"
for stage in avro build; do
  steps=$(lines $stage RUN)
  (cd "$work/$stage" && bash -eo pipefail -c "$steps")
done
ls "$work"/avro/spark-avro_*.jar > /dev/null
lines gridlake 'COPY --from=build' | while read -r from to; do mv "$work/build${from#/app}" "$work/image$to"; done
rm -rf "$work/build"

grep -o '/app/[a-z/.-]*' docker-compose.yml scripts/smoke.sh | while IFS=: read -r _ path; do
  ls "$work/image$path" > /dev/null
done
cd "$work/run"
unset "${!GRIDLAKE_@}"
export GRIDLAKE_MIRROR=http://127.0.0.1:1
ln -s "$work/image/app/docker/gridlake.sh" gridlake
./gridlake sample data --zones 1 > /dev/null
./gridlake run --inbox data > /dev/null
node "$work/image/app/dist/docker/first-bench.js" --once
test -s results/bench.html
echo "The image's files build and run."
