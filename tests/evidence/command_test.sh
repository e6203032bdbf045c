#!/usr/bin/env bash
# Certificates and pictures through the command. Usage: command_test.sh CPA SOURCE_DIR [CORPUS]
set -u
cpa=$1 models=$2/examples/models corpus=${3-}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit 1
failures=0

# expect STATUS TEXT ARGUMENT...
expect() {
  local status=$1 text=$2 output
  shift 2
  output=$("$cpa" "$@" 2>&1)
  if [[ $? != "$status" || $output != *"$text"* ]]; then
    printf 'cpa %s\nshould end with %s and say "%s", but said:\n%s\n' "$*" "$status" "$text" "$output"
    failures=$((failures + 1))
  fi
}

if (($# > 2)); then
  [[ -d $corpus/models ]] || exit 77
  for name in coin2-k2 csma2-2 firewire-3 herman7 wlan0; do
    for costs in ignore preserve cheapest; do
      view=(--hide-all --labels goal)
      model=$corpus/models/$name.drn.xz
      expect 0 reduce minimize "$model" "${view[@]}" --costs $costs -o q.drn --certificate q.json
      expect 0 Valid check q.json "$model" q.drn "${view[@]}"
    done
  done
  exit $((failures > 0))
fi

three=$models/three-hops.cpa two=$models/two-hops.cpa
expect 0 Yes compare "$three" "$two" --costs minor --certificate yes.json.gz
expect 0 '"valid":true' check yes.json.gz "$three" "$two" --json
expect 1 Rejected check yes.json.gz "$two" "$three"
expect 1 'needs at least 37' compare "$two" "$three" --costs minor --certificate no.json --dot no.dot
expect 1 '"defender":"37"' compare "$two" "$three" --costs minor --json
expect 0 'finds no witness' check no.json "$two" "$three"
head -c 100 no.json >cut.json
expect 2 'cut.json:1: this is not valid JSON' check cut.json "$two" "$three"

for quotient in q.cpa q.drn q.aut q.umb; do
  expect 0 reduce minimize "$three" --costs ignore --hide hop -o $quotient --certificate q.json
  expect 0 Valid check q.json "$three" $quotient --hide hop
done
expect 2 'as written is not related' minimize "$three" -o q.aut --certificate lost.json
expect 2 'needs -o FILE' minimize "$three" --certificate q.json

expect 0 reduce minimize "$three" --costs ignore --dot classes.dot
expect 0 'digraph' convert "$three" - --output-format dot
expect 0 Drew convert "$three" model.dot
for picture in no.dot classes.dot model.dot; do
  grep -q digraph $picture || failures=$((failures + 1))
done
exit $((failures > 0))
