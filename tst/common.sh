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

# Ends a test of ranks that the build cannot run, and otherwise sets Open MPI up for this machine.
require_mpi() {
  if ! grep -q '^FEATURES = .*mpi' config.mk; then
    echo "$1: skipped, since HugeGrp was configured without MPI"
    exit 0
  fi
  . etc/local-mpi.sh
}

# Saves a group `sp` with a vector `v`, and a group `small` with an element `x`. `order` is the line for its centralizer.
save_jobs_for_ranks() {
  run_gap <<'END'
HugeTest.Seed(1);
generators := HugeTest.InRandomBasis(GeneratorsOfGroup(Sp(22, 2)));
HugeSave(generators, Filename(folder, "sp"));
HugeSave(generators[1]{[1]}, Filename(folder, "v"));
HugeSave(GeneratorsOfGroup(Sp(8, 2)), Filename(folder, "small"));
HugeSave(Sp(8, 2).2, Filename(folder, "x"));
Print("order: ", Size(HugeCentralizer(Sp(8, 2), Sp(8, 2).2)), "\n");
END
  # shellcheck disable=SC2034 # for the caller
  order=$(cat "$scratch/out")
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
