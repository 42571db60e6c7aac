#!/usr/bin/env bash
# Installs gridlake outside the checkout, from `npm pack` in a fresh clone and from git, and uses it as a user would.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset "${!GRIDLAKE_@}"
# What a user would see as a warning of an unsupported Node fails here. package.json pins light-my-request, which only
# fastify uses, for this: later releases bring a `cookie` that wants Node 22.
export npm_config_engine_strict=true

git clone --quiet "$root" "$work/clone"
(cd "$work/clone" && npm ci --dry-run --ignore-scripts --no-audit --no-fund --loglevel=error > /dev/null)
tarball=$(cd "$work/clone" && npm pack --silent --pack-destination "$work")
for package in "$work/$tarball" "git+file://$root"; do
  cd "$(mktemp -d "$work/user-XXXX")"
  echo '{ "private": true, "type": "module" }' > package.json
  npm install --no-audit --no-fund --loglevel=error "$package"
  gridlake=node_modules/.bin/gridlake

  $gridlake sample data --zones 8
  $gridlake run data --api rdd
  test -s results/report.html

  cp "$root"/test/package/*.ts .
  "$root/node_modules/.bin/tsc" --noEmit --strict --module nodenext --target es2023 --skipLibCheck ./*.ts
  test "$($gridlake query ./count-hours.ts --api rdd --output csv)" = $'hours\n280512'
  node --input-type=module -e "import { query } from 'gridlake'; process.exit((await query('query1')).length === 32 ? 0 : 1)"

  # A stack names source files: the job's own, and gridlake's.
  printf '%s\n' "export default { name: 'fails', columns: { n: 'int' }," "rdd: (lake) => lake.parallelize([1]).map((n: any) => n.no.such) };" > fails.ts
  stack=$(GRIDLAKE_DEBUG=1 $gridlake query ./fails.ts 2>&1) && exit 1
  grep -q 'fails\.ts:2:' <<< "$stack"
  stack=$(GRIDLAKE_DEBUG=1 $gridlake query no_such_result 2>&1) && exit 1
  grep -q 'services/commands/query/results\.ts:[0-9]' <<< "$stack"
  stack=$(node --enable-source-maps --input-type=module -e "import { query } from 'gridlake'; await query('no_such_result')" 2>&1) && exit 1
  grep -q 'services/commands/query/results\.ts:[0-9]' <<< "$stack"
  echo "Works when installed from ${package%%:*}"
done
