#!/usr/bin/env bash
# Records what this checkout stores, as the fixture NAME beside this script. Needs kcat.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
home=$(git -C "$here" rev-parse --show-toplevel)
pipewright=$home/bin/pipewright
fixture=$here/${1:?usage: record.sh NAME}
mkdir "$fixture"
work=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; wait; rm -rf "$work"' EXIT

event() {
  printf '{"specversion":"1.0","id":"%s","source":"t","type":"pipewright.pipeline.failed","data":{"node":"%s","run":"r","error":"%s"}}\n' "$@"
}

address() {
  sed -E "s/.*\"$1\":\"([^\"]*)\".*/\1/" .git/pipewright/addresses.json
}

cp -r "$home/examples/orders-sql" "$work/repo"
cd "$work/repo"
git init -q -b main
git config user.name Tester
git config user.email tester@example.com
git add -A
git commit -qm "Add the pipeline"
"$pipewright" snapshot
sed -i.before '1s/order_total/gross/' data/current/raw_orders.csv
git commit -qam "Load the nightly export"
{ event 1 stg_orders "column order_total not found"; event 2 elsewhere "permission denied for table x"; } >"$fixture/events.jsonl"
"$pipewright" triage --json "$fixture/events.jsonl" >"$fixture/incidents.json"

# A service adds its tokens and a dead letter. The tokens open nothing: this service ends with the script.
"$pipewright" serve --port 0 --json >"$work/listening" &
until [ -s "$work/listening" ]; do kill -0 $! && sleep 1 || exit 1; done
echo '{not json' | kcat -P -b "$(address kafka)" -t pipewright.signals
kcat -C -b "$(address kafka)" -t pipewright.dead-letters -c 1 >/dev/null

"$pipewright" backup "$fixture/data.zip"
git bundle create -q "$fixture/repository.bundle" --all
