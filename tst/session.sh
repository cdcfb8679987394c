#!/bin/sh
# Tests that need a GAP process of their own: Ctrl-C, forking and workspaces.
set -eu
cd "$(dirname "$0")/.."
. tst/common.sh

# Ctrl-C enters the break loop with the memory freed, and the session goes on.
cat > "$scratch/in" <<END
LoadPackage("io", false);;
generators := GeneratorsOfGroup(SL(80, 71));;
Exec(Concatenation("(sleep 2; kill -INT ", String(IO_getpid()), ") > /dev/null 2>&1 &"));;  HugeSize(generators);
Print("in use: ", QuoInt(HUGEGRP_MEMORY_IN_USE(), 2 * 10 ^ 6), "\n");
quit;
Print("afterwards: ", HugeSize(GeneratorsOfGroup(SL(3, 2))), "\n");
END
etc/gap -q -b -A < "$scratch/in" > "$scratch/out" 2>&1
expect "user interrupt"
expect "in use: 0"
expect "afterwards: 168"

# Children of a fork have no worker threads, and must get new ones.
cat > "$scratch/in" <<END
LoadPackage("io", false);;
length := n -> Length(HugeOrbit(SL(n, 2), One(SL(n, 2))[1], rec(threads := 2)));;
Print("forked: ", length(17), ParListByFork([18, 19], length, rec(NumberJobs := 2)), length(16), "\n");
END
etc/gap --batch "$scratch/in" > "$scratch/out" 2>&1
expect "forked: 131071\[ 262143, 524287 \]65535"

# A workspace holds no native data, says so, and can compute anew.
cat > "$scratch/in" <<END
S := HugeStabChain(SL(2, 9));;  p := HugePerm((1, 2));;
SaveWorkspace("$scratch/workspace");
END
etc/gap -q -b -A < "$scratch/in" > "$scratch/out" 2>&1
gap=$(sed -n 's/^GAP = //p' config.mk)
printf '%s\n' 'S; p;' 'Size(S);' 'Print("anew: ", HugeSize(GeneratorsOfGroup(SL(2, 9))), "\n");' |
  "$gap" -q -b -T -x 200 -L "$scratch/workspace" > "$scratch/out" 2>&1
expect "lost with its session"
expect "restored from a workspace"
expect "anew: 720"
echo "Sessions behave."
