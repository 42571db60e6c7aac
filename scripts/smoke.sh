#!/usr/bin/env bash
# Starts the Compose stack, checks it from end to end, and leaves it running. `smoke.sh nifi` includes NiFi.
set -euo pipefail
cd "$(dirname "$0")/.."
export COMPOSE_PROFILES=${1:-}
deadline=0

# Tries a command until it succeeds. All checks share 15 minutes.
check() {
  local what=$1 output
  shift
  until output=$("$@" 2>&1); do
    if ((SECONDS > deadline)); then
      printf 'FAILED: %s\n%s\n' "$what" "$output"
      docker compose ps --all
      docker compose logs --tail 30 scheduler
      exit 1
    fi
    sleep 5
  done
  echo "ok: $what"
}

page_has() { curl -fsS --max-time 20 "http://127.0.0.1:$1" | grep -E "$2"; }
logged() { docker compose logs scheduler | grep "$1"; }
answers() { curl -s --max-time 20 -o /dev/null -w '%{http_code}' "${@:3}" "http://127.0.0.1:$2" | grep -xE "$1"; }
has() { docker compose ps --all --services | grep -qx "$1"; }
inside() { docker compose exec -T scheduler "$@"; }

started=0
docker compose up --build --detach || started=$?
# They say why a password was refused.
docker compose logs passwords mongo-users
((started == 0)) || exit "$started"
deadline=$((SECONDS + 900))

check 'HDFS has three DataNodes' \
  page_has '9870/jmx?qry=Hadoop:service=NameNode,name=FSNamesystemState' '"NumLiveDataNodes" *: *3'
check 'Spark has three workers' page_has 8080/json/ '"aliveworkers" *: *3'
check 'the Connect server is up' page_has 4040/api/v1/applications '"id"'
check 'the scheduler has finished a run' logged '"run_finished"'
check 'the scheduler is healthy' inside gridlake schedule --health
check 'RDD jobs run on the executors' inside bash -c '
  gridlake query query1 --api rdd ||
    { test ! -e "$GRIDLAKE_OUT/report.html" && gridlake query query1 --api rdd --lake "${GRIDLAKE_LAKE/\?/-sample?}"; }'
check 'the server reads the lake' page_has 8420/health '"ok"'
check 'mongo-express asks for a password' answers 401 8081
check "HDFS's port takes no change" answers 403 '9870/webhdfs/v1/smoke-check?op=MKDIRS&user.name=hadoop' -X PUT
if has grafana; then
  check 'every Grafana panel has rows' inside node /app/dist/docker/check-panels.js http://grafana:3000
  check 'Grafana turns away other host names' answers 301 3000/api/search -H 'Host: elsewhere.invalid'
  check 'Grafana takes no change from a visitor' answers '401|403' 3000/api/folders -H 'Content-Type: application/json' -d '{"title":"smoke-check"}'
else
  echo 'skipped: Grafana is not among the services'
fi
if [ "$COMPOSE_PROFILES" = nifi ]; then
  check 'NiFi takes no change from a visitor' bash -c "curl -sk --max-time 20 -o /dev/null -w '%{http_code}' -X POST https://127.0.0.1:8443/nifi-api/process-groups/root/labels | grep -xE '401|403'"
  check 'NiFi has landed files' page_has '9870/webhdfs/v1/landing/parquet?op=LISTSTATUS' '"pathSuffix" *: *"[^."][^"]*\.parquet"'
fi
echo 'All is well. Grafana is at http://127.0.0.1:3000, and `docker compose down` stops the stack.'
