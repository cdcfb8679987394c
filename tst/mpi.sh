#!/bin/sh
# Tests on real ranks of Open MPI, all on this machine and over shared memory.
set -eu
cd "$(dirname "$0")/.."
. tst/common.sh
require_mpi tst/mpi.sh

save_jobs_for_ranks
set -- bin/hugegrp orbit "$scratch/sp" --point "$scratch/v" --memory 20M --threads 1 --directory "$scratch/rank-{rank}"

# Any number of ranks gives the same file.
for ranks in 1 2 3 4; do
  status 0 mpirun -n $ranks "$@" --output "$scratch/orbit-$ranks"
  expect "^length: 4194303$"
  expect "^ranks: $ranks$"
  cmp "$scratch/orbit-1" "$scratch/orbit-$ranks"
done
status 0 mpirun -n 3 bin/hugegrp centralizer "$scratch/small" --element "$scratch/x" --method tadpole
expect "^$order$"
status 7 mpirun -n 2 bin/hugegrp orbit "$scratch/sp" --point "$scratch/missing" --directory "$scratch"

# What the launchers of MPICH and of Slurm tell a process means nothing to Open MPI.
for setting in PMI_SIZE=3 SLURM_STEP_NUM_TASKS=3 PMI_RANK=2; do
  status 1 env $setting bin/hugegrp size "$scratch/small"
  expect "several processes ($setting), but the MPI of this build (Open MPI .*) sees only one"
done
# One rank inside a larger step of Slurm is no mistake, nor is a command typed into its shell.
status 0 env SLURM_STEP_NUM_TASKS=3 mpirun -n 1 bin/hugegrp size "$scratch/small"
status 0 env SLURM_STEP_NUM_TASKS=3 SLURM_PTY_PORT=1 SLURM_PROCID=0 bin/hugegrp size "$scratch/small"
status 1 env SLURM_STEP_NUM_TASKS=3 SLURM_PTY_PORT=1 SLURM_PROCID=1 bin/hugegrp size "$scratch/small"

# A rank is killed at a random depth, twice, and the job is then finished on other ranks.
for round in 1 2; do
  : > "$scratch/log"
  depth=$((4 * round + $(od -An -N1 -tu1 /dev/urandom) % 8))
  # shellcheck disable=SC2016 # for the inner shell
  mpirun -n 3 sh -c 'echo $$ > "$0-$OMPI_COMM_WORLD_RANK"; exec "$@"' "$scratch/pid" "$@" --verbose > "$scratch/log" 2>&1 &
  # shellcheck disable=SC2016 # for awk
  await awk -v depth=$depth '/up to depth/ && $NF >= depth { found = 1 } END { exit !found }' "$scratch/log"
  kill -KILL "$(cat "$scratch/pid-$((depth % 3))")"
  ! wait $! || fail "the job outlived the kill at depth $depth"
done
status 0 mpirun -n 2 "$@" --verbose --output "$scratch/resumed"
expect "resuming with"
cmp "$scratch/orbit-1" "$scratch/resumed"

run_gap <<'END'
options := rec(launcher := ["mpirun", "-n", "2"], directory := Filename(folder, "with space; and $more"), memory := "20M");
G := SL(7, 4);
orbit := HugeOrbit(G, G.2[1], OnLines, options);
Print("launched: ", [Length(orbit), Position(orbit, orbit[5000]), Size(Group(HugeAction(orbit))) = Size(G)], "\n");
options.method := "tadpole";
G := MathieuGroup(24);
Print("centralizer: ", HugeCentralizer(G, G.2, options) = Centralizer(G, G.2), DirectoryContents(options.directory){[3 ..
      Length(DirectoryContents(options.directory))]}, "\n");
END
expect 'launched: \[ 5461, 5000, true \]'
expect 'centralizer: true\[  \]'
echo "Ranks work together."
