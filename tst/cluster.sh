#!/bin/sh
# The slow tests of MPI, all on this machine: an exchange of more than 2 GiB, and ranks on three
# stand-ins for nodes, which talk by TCP over the loopback of a private network namespace.
set -eu
cd "$(dirname "$0")/.."
. tst/common.sh
require_mpi tst/cluster.sh

status 0 etc/cargo test --release --locked --target-dir target --package hugegrp-cli --features mpi --no-run
tests=$(sed -n 's/^ *Executable .*(\(.*\))$/\1/p' "$scratch/out")
status 0 mpirun -n 3 "$tests" --ignored an_exchange_may_exceed
[ "$(grep -c ' 1 passed' "$scratch/out")" -eq 3 ] || fail "expected three ranks to pass in"

[ "$(id -u)" -ne 0 ] || etc/setup nodes
net=hugegrp-$$
if ! ip netns add "$net" 2> /dev/null; then
  echo "tst/cluster.sh: long exchanges work; the nodes are skipped, since only root can make namespaces"
  exit 0
fi
trap 'ip netns delete "$net" || true; rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM
ip -n "$net" link set lo up
mkdir "$scratch/disk-1" "$scratch/disk-2" "$scratch/disk-3"

# Each node has its own name, and its own disk under the same path.
mkdir "$scratch/local"
cat > "$scratch/on-node" <<END
#!/bin/sh
node=\$1
shift
exec unshare --uts --mount sh -c "hostname node\$node && mount --bind $scratch/disk-\$node $scratch/local && \$*"
END
chmod +x "$scratch/on-node"
on_nodes() {
  OMPI_MCA_btl=self,tcp OMPI_MCA_btl_tcp_if_include=lo ip netns exec "$net" mpirun --bind-to none \
    -n 1 "$scratch/on-node" 1 "$PWD/bin/hugegrp" "$@" : \
    -n 1 "$scratch/on-node" 2 "$PWD/bin/hugegrp" "$@" : \
    -n 1 "$scratch/on-node" 3 "$PWD/bin/hugegrp" "$@"
}

save_jobs_for_ranks
set -- orbit "$scratch/sp" --point "$scratch/v" --memory 20M --threads 1 --directory "$scratch/local/job"
status 0 bin/hugegrp "$@" --output "$scratch/alone"
status 0 on_nodes "$@" --output "$scratch/together"
expect "^length: 4194303$"
expect "^ranks: 3$"
cmp "$scratch/alone" "$scratch/together"
for node in 2 3; do
  [ -d "$scratch/disk-$node/job" ] || fail "node $node did not use its own disk"
done
bytes=$(ip netns exec "$net" cat /sys/class/net/lo/statistics/rx_bytes)
[ "$bytes" -gt $((2 * 4194303)) ] || fail "only $bytes bytes went over TCP"
status 0 on_nodes centralizer "$scratch/small" --element "$scratch/x" --method tadpole
expect "^$order$"
expect "^ranks: 3$"
echo "Ranks work together across nodes."
