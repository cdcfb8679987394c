gap> START_TEST("disk.tst");
gap> HugeTest.Seed(1);
gap> folder := DirectoryTemporary();;
gap> tiny := rec(memory := "20K", directory := folder);;

# Permutations on disk agree with GAP's.
gap> Filtered([[2000, 2000], [4097, 3], [8191, 20011]], function(degrees)
>   local p, q, a, b;
>   p := HugeTest.RandomPerm(degrees[1]);
>   q := HugeTest.RandomPerm(degrees[2]);
>   a := HugePerm(p, tiny);
>   b := HugePerm(ListPerm(q), tiny);
>   return List([a * b, q * a, a / b, a ^ b, a ^ -3, Inverse(a), LeftQuotient(b, a), Comm(a, q)], AsPermutation)
>          <> [p * q, q * p, p / q, p ^ q, p ^ -3, Inverse(p), LeftQuotient(q, p), Comm(p, q)]
>          or a <> p or (a < b) <> (p < q) or 77 ^ a <> 77 ^ p or not IsOne(a / a) or LargestMovedPoint(a) <> LargestMovedPoint(p);
> end);
[  ]
gap> a := HugeRandomPerm(3000, rec(memory := "20K", directory := folder, seed := 5));
<huge permutation of degree 3000, on disk>
gap> HugePerm((1, 2)) * a ^ 2;
<huge permutation of degree 3000, on disk>
gap> a = HugeRandomPerm(3000, rec(seed := 5));
true
gap> ForAll([Order, CycleStructurePerm, SignPerm], ask -> ask(a) = ask(AsPermutation(a)));
true
gap> HugePerm(Concatenation([1 .. 5000], [17]), tiny);
Error, HugePerm: not a permutation: the point 17 is repeated and 5001 is missing
gap> HugeSave(a, Filename(folder, "a"));
gap> b := HugeLoad(Filename(folder, "a"), tiny);
<huge permutation of degree 3000, on disk>
gap> RemoveFile(Filename(folder, "a")) and a = b;
true

# A chain of generators that do not fit in memory, transitive or not.
gap> line := HugeTest.ProjectiveLine(200003);;
gap> small := rec(memory := "1M", directory := folder);;
gap> chain := HugeStabChain(List(line, x -> HugePerm(x, small)));;
gap> Size(chain) = 200003 * (200003 ^ 2 - 1) / 2;
true
gap> x := line[1] ^ 777 * line[2] * line[1] ^ 5;;
gap> [x in chain, x * (100000, 200000) in chain, (1, 300000) in chain];
[ true, false, false ]
gap> shift := MappingPermListList([1 .. 5], [200011 .. 200015]);;
gap> Size(Group(List([1, 2], i -> HugePerm(line[i] * AlternatingGroup(5).(i) ^ shift, small)))) / Size(chain);
60

# Orbits on disk are those in memory.
gap> SameOrbit := function(G, point, action)
>   local plain, orbit, perms, generators;
>   plain := HugeOrbit(G, point, action);
>   orbit := HugeOrbit(G, point, action, tiny);
>   perms := HugeAction(orbit);
>   generators := GeneratorsOfGroup(G);
>   return Length(orbit) = Length(plain) and Length(orbit) > 4096 and orbit[1] = plain[1] and HUGEGRP.IsOnDisk(perms[1])
>     and HugeAction(orbit, G.1 * G.2) = perms[1] * perms[2] and ForAll(Set([1 .. 20], _ -> Random(1, Length(orbit))), i ->
>       orbit[i] in plain and Position(orbit, orbit[i]) = i and orbit[i ^ perms[2]] = action(orbit[i], G.2)
>       and action(orbit[1], HugeTest.WordValue(generators, HugeOrbitWord(orbit, i))) = orbit[i]);
> end;;
gap> G := SL(7, 4);;
gap> [SameOrbit(G, G.2[1], OnRight), SameOrbit(G, One(G)[1], OnLines), SameOrbit(SL(8, 2), One(SL(8, 2)){[1, 2]}, OnSubspacesByCanonicalBasis)];
[ true, true, true ]
gap> G := MathieuGroup(12);;
gap> [SameOrbit(G, G.1, OnPoints), SameOrbit(Group(HugeTest.ProjectiveLine(10007)), 1, OnPoints), SameOrbit(SL(4, 3), SL(4, 3).2, OnPoints)];
[ true, true, true ]
gap> G := GO(1, 14, 2);;
gap> orbit := HugeOrbit(G, One(G)[1], tiny);;
gap> HugeAction(orbit, SL(14, 2).1 ^ Random(SL(14, 2)));
Error, HugeAction: the element does not map the orbit to itself

# A saved orbit keeps its positions wherever it is loaded.
gap> Filtered(Cartesian([orbit, HugeOrbit(G, One(G)[1])], [rec(), tiny]), function(case)
>   HugeSave(case[1], Filename(folder, "orbit"));
>   return HugeAction(HugeLoad(Filename(folder, "orbit"), case[2])) <> HugeAction(case[1]) or not RemoveFile(Filename(folder, "orbit"));
> end);
[  ]

# A chain whose first orbit has no room in memory.
gap> G := SL(2, 1499);;
gap> chain := HugeStabChain(GeneratorsOfGroup(G), rec(memory := "16M", directory := folder, base := [G.2[1]], size := Size(G)));;
gap> [HugeOrbitLengths(chain)[1] = 1499 ^ 2 - 1, Size(chain) = Size(G), G.1 * G.2 ^ 2 in chain, Z(1499) * G.1 in chain];
[ true, true, true, false ]

# A job that is stopped goes on where it was, and keeps others out until then.
gap> G := SL(18, 2);;
gap> Stopped := function(action)
>   local saved, message;
>   saved := HUGEGRP.Log;
>   HUGEGRP.Log := {_, line} -> EndsWith(line, "depth 20") and Error("stopped");
>   SetInfoLevel(InfoHugeGrp, 3);
>   message := HugeTest.ErrorOf(action);
>   SetInfoLevel(InfoHugeGrp, 1);
>   HUGEGRP.Log := saved;
>   return message <> fail and "hugegrp.checkpoint" in DirectoryContents(folder);
> end;;
gap> Stopped({} -> HugeOrbit(G, One(G)[1], small));
true
gap> HugeTest.PrintError(folder, HugeOrbit, SL(14, 2), One(SL(14, 2))[1], tiny);
Error, HugeOrbit: folder/: it belongs to another job, which is unfinished;
use another directory, or delete hugegrp.checkpoint there
gap> Length(HugeOrbit(G, One(G)[1], rec(directory := folder)));
262143
gap> Stopped({} -> HugeStabChain(G, small));
true
gap> Size(HugeStabChain(G, small)) = Size(G);
true
gap> SortedList(DirectoryContents(folder));
[ ".", ".." ]

# An error frees the scratch files.
gap> a := HugeRandomPerm(10 ^ 6, small);;  GASMAN("collect");  before := HUGEGRP_DISK_IN_USE();;
gap> HugeTest.TimeoutOf({} -> HugeRandomPerm(10 ^ 8, rec(memory := "1M", directory := folder, timeLimit := 1 / 2)))[1];
"HugeRandomPerm: the time limit of 0.5 s has passed"
gap> HUGEGRP_DISK_IN_USE() = before;
true

# What is missing is said.
gap> HugeRandomPerm(10 ^ 5, rec(memory := "1K", directory := "/dev/null"));
Error, HugeRandomPerm: /dev/null: it is not a directory
gap> HugeRandomPerm(2 ^ 33);
Error, HugeRandomPerm: a permutation in memory has at most 2^32 points; give a directory
gap> HugeOrbit(G, One(G)[1], rec(launcher := ["/no/such/launcher"]));
Error, HugeOrbit: /no/such/launcher: cannot start the launcher: No such file or directory
gap> HugeOrbit(G, One(G)[1], rec(launcher := ["false"]));
Error, HugeOrbit: false: the job failed: it ended without a word
gap> [Length(HugeOrbit(SL(3, 4), SL(3, 4).2[1], OnLines, rec(launcher := ["env"]))),
>     Size(HugeCentralizer(MathieuGroup(12), MathieuGroup(12).1, rec(launcher := ["env"])))];
[ 21, 11 ]
gap> STOP_TEST("disk.tst");
