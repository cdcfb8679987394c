#!/bin/sh
# Tests that need a GAP process of their own: Ctrl-C, forking and workspaces.
set -eu
cd "$(dirname "$0")/.."
. tst/common.sh

# Ctrl-C enters the break loop with the memory freed, and the session goes on.
cat > "$scratch/in" <<END
LoadPackage("io", false);;
generators := GeneratorsOfGroup(SL(80, 71));;
Exec(Concatenation("(sleep 2; kill -INT ", String(IO_getpid()), ") > /dev/null 2>&1 &"));;  HugeStabChain(generators);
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
mark := options -> UseHugeGrp(Group(GeneratorsOfGroup(SU(4, 3))), options);;
G := mark(rec(errorBound := 0));;  H := SylowSubgroup(G, 5);;  x := Random(G);;  image := Image(NiceMonomorphism(G), x);;
probable := UseHugeGrp(Group(GeneratorsOfGroup(PSL(2, 1031))));;  Size(probable);;
other := NiceMonomorphism(mark(rec()));;  otherImage := Image(other, x);;
SaveWorkspace("$scratch/workspace");
END
etc/gap -q -b -A < "$scratch/in" > "$scratch/out" 2>&1
gap=$(sed -n 's/^GAP = //p' config.mk)
cat > "$scratch/in" <<'END'
S; p;
Size(S);
Print("anew: ", HugeSize(GeneratorsOfGroup(SL(2, 9))), "\n");
isBack := {map, image} -> [Image(map, x) = image, PreImage(map, image) = x, ImagesRepresentative(map, Z(9) * x), map!.handle <> fail];;
Print("same map: ", isBack(NiceMonomorphism(G), image), Size(Normalizer(G, H)), "\n");
Print("still proven: ", x in G, " ", HugeErrorBound(HUGEGRP_Chain(G)), "\n");
Print("now proven: ", HugeErrorBound(HUGEGRP_Chain(UseHugeGrp(probable, rec(errorBound := 0)))), "\n");
# As if other resources led to other orbits.
HUGEGRP.GeneratorImages := ReturnFail;;
Print("by words: ", isBack(other, otherImage), "\n");
END
"$gap" -q -b -T -x 200 -L "$scratch/workspace" < "$scratch/in" > "$scratch/out" 2>&1
expect "lost with its session"
expect "restored from a workspace"
expect "anew: 720"
expect "same map: \[ true, true, fail, true \]80$"
expect "still proven: true 0$"
expect "now proven: 0$"
expect "by words: \[ true, true, fail, false \]"
echo "Sessions behave."
