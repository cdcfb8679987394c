# shellcheck shell=sh
# What the tests in shell share. They run in the folder of the package.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
  echo "$0: $*" >&2
  cat "$scratch/out" >&2
  exit 1
}

expect() {
  grep -q -- "$1" "$scratch/out" || fail "expected '$1' in"
}

# Runs a command, which must end with the given status, and keeps its output for `expect`.
status() {
  wanted=$1
  shift
  found=0
  "$@" > "$scratch/out" 2>&1 || found=$?
  [ "$found" -eq "$wanted" ] || fail "'$*' ended with $found, not with $wanted, and printed"
}

# Runs the GAP code on standard input, in which `folder` is the scratch folder.
run_gap() {
  { echo "folder := Directory(\"$scratch\");; Read(\"tst/helpers.g\");"; cat; } > "$scratch/in"
  status 0 etc/gap --batch "$scratch/in"
}

# Waits until a command succeeds, for at most a minute.
await() {
  tries=0
  until "$@" 2> /dev/null; do
    tries=$((tries + 1))
    [ $tries -lt 3000 ] || fail "waited in vain for '$*'"
    sleep 0.02
  done
}
