# Unchanged GAP code, with and without UseHugeGrp.

Perform([["Ru", 29120], ["Fi22", 18393661440], ["Co1", 503193600]], function(case)
  local name, run;
  name := case[1];
  run := function(mark)
    local G, C, label;
    Read("tst/helpers.g");
    G := mark(GroupWithGenerators(Bench.Generators(name, 0)));
    label := step -> Concatenation("UseHugeGrp on ", name, ": ", step);
    Bench.Time(label("Size"), {} -> Size(G), Bench.Is(Cases.(name).size));
    C := Bench.Time(label("Centralizer"), {} -> Centralizer(G, G.1), C -> Size(C) = Cases.(name).centralizers[1][2]);
    Bench.Time(label("its DerivedSubgroup"), {} -> Size(DerivedSubgroup(C)), Bench.Is(case[2]));
    Bench.Time(label("SylowSubgroup(G, 2)"), {} -> SylowSubgroup(G, 2),
               P -> HugeSize = fail or HugeSize(GeneratorsOfGroup(P)) = 2 ^ PValuation(Cases.(name).size, 2));
  end;
  Bench.Add(rec(name := Concatenation("use-", name), needsData := true, peerName := "GAP", peerSeconds := 30,
                ours := function()
                  run(UseHugeGrp);
                end,
                peer := function()
                  run(IdFunc);
                end));
end);

Bench.Add(rec(name := "use-tiny", ours := function()
  local groups, calls;
  groups := [Group((1, 2, 3), (1, 2)), Group(GeneratorsOfGroup(SL(2, 3)))];
  calls := {} -> Set([1 .. 10000], i -> HugeSize(groups[i mod 2 + 1]));
  Perform([1 .. 3], _ -> Bench.Time("HugeSize of a tiny group", calls, Bench.Is([6, 24]), rec(count := 10000)));
end));

Perform([["Co1", 101], ["HN", 54], ["J4", 62], ["Th", 48], ["Ly", 53]], function(case)
  Bench.Add(rec(name := Concatenation("classes-", case[1]), needsData := true, ours := function()
    local G;
    G := UseHugeGrp(GroupWithGenerators(Bench.Generators(case[1], 1)));
    Bench.Time(Concatenation("classes of ", case[1]), {} -> Length(ConjugacyClasses(G)), Bench.Is(case[2]));
  end));
end);

Bench.Add(rec(name := "use-boundary", needsData := true, ours := function()
  local G, x, map, image, Repeat;
  G := UseHugeGrp(GroupWithGenerators(Bench.Generators("McL", 1)));
  x := Random(G);
  map := IsomorphismPermGroup(G);
  image := Image(map, x);
  Repeat := function(label, action)
    Bench.Time(Concatenation("McL, marked: ", label), {} -> ForAll([1 .. 10000], _ -> action()), IdFunc, rec(count := 10000));
  end;
  Repeat("a membership test", {} -> x in G);
  Repeat("an image", {} -> ImagesRepresentative(map, x) = image);
  Repeat("a preimage", {} -> PreImagesRepresentative(map, image) = x);
end));

Bench.Forgotten := G -> GroupWithGenerators(GeneratorsOfGroup(G));

Bench.OnSets := {G, k} -> Bench.Forgotten(Action(G, Combinations(MovedPoints(G), k), OnSets));

# GAP keeps the chain or the nice monomorphism that it needs for this.
Bench.WithSize := function(G)
  Size(G);
  return G;
end;

Bench.EverydayGroups := rec(
  symmetric := {} -> SymmetricGroup(12),
  mathieu := {} -> Bench.Forgotten(MathieuGroup(12)),
  triples := {} -> Bench.OnSets(MathieuGroup(22), 3),
  wreath := {} -> Bench.Forgotten(WreathProductProductAction(SymmetricGroup(7), SymmetricGroup(3))),
  pc := {} -> DihedralGroup(64),
  tiny := {} -> Bench.Forgotten(SL(2, 5)),
  linear := {} -> GL(3, 13),
  symplectic := {} -> Sp(4, 7),
  unitary := {} -> Bench.Forgotten(SU(3, 3)),
  triangular := {} -> Bench.Forgotten(SylowSubgroup(GL(4, 7), 7)),
  rational := {} -> Group([[-1, 0, 0], [1, 1, 0], [0, 0, 1]], [[1, 1, 0], [0, -1, 0], [0, 2, 1]], [[1, 0, 0], [0, 1, 1], [0, 0, -1]]),
  chain := {} -> Bench.WithSize(Bench.OnSets(MathieuGroup(24), 3)),
  nice := {} -> Bench.WithSize(Bench.Forgotten(SU(3, 4))));

# Each takes a group, a cyclic subgroup and an element.
Bench.EverydayOperations := rec(
  size := {G, H, x} -> Size(G),
  member := {G, H, x} -> x in G,
  random := {G, H, x} -> Random(G),
  order := {G, H, x} -> Size(H),
  index := {G, H, x} -> Index(G, H),
  subset := {G, H, x} -> IsSubset(G, H),
  equal := {G, H, x} -> G = H,
  normal := {G, H, x} -> IsNormal(G, H),
  closure := {G, H, x} -> Size(ClosureGroup(H, x)),
  normalClosure := {G, H, x} -> Size(NormalClosure(G, H)),
  derived := {G, H, x} -> Size(DerivedSubgroup(G)),
  series := {G, H, x} -> DerivedSeriesOfGroup(G),
  perfect := {G, H, x} -> IsPerfectGroup(G),
  solvable := {G, H, x} -> IsSolvableGroup(G),
  nilpotent := {G, H, x} -> IsNilpotentGroup(G),
  abelian := {G, H, x} -> IsAbelian(G),
  centre := {G, H, x} -> Size(Centre(G)),
  centralizer := {G, H, x} -> Size(Centralizer(G, x)),
  ofSubgroup := {G, H, x} -> Size(Centralizer(G, H)),
  sylow := {G, H, x} -> Size(SylowSubgroup(G, 2)),
  normalizer := {G, H, x} -> Size(Normalizer(G, H)),
  conjugate := {G, H, x} -> IsConjugate(G, x, x ^ -1),
  conjugator := {G, H, x} -> RepresentativeAction(G, x, x ^ G.1),
  subgroups := {G, H, x} -> IsConjugate(G, H, H ^ x),
  intersection := {G, H, x} -> Size(Intersection(H, H ^ x)),
  classes := {G, H, x} -> Length(ConjugacyClasses(G)),
  class := {G, H, x} -> Size(ConjugacyClass(G, x)),
  image := {G, H, x} -> IsomorphismPermGroup(G),
  invariants := {G, H, x} -> AbelianInvariants(G),
  composition := {G, H, x} -> CompositionSeries(G));

# The nanoseconds of one call on a fresh group.
Bench.EverydayTime := function(kind, name, mark, seed)
  local G, start;
  Perform([GlobalMersenneTwister, GlobalRandomSource], source -> Reset(source, 0));
  G := Bench.EverydayGroups.(kind)();
  Perform([GlobalMersenneTwister, GlobalRandomSource], source -> Reset(source, seed));
  GASMAN("partial");
  start := NanosecondsSinceEpoch();
  Bench.EverydayOperations.(name)(mark(G), SubgroupNC(G, [G.1]), G.1 * G.2);
  return NanosecondsSinceEpoch() - start;
end;

Bench.IsSlowed := times -> times[2] > 3 / 2 * times[1] + 5 * 10 ^ 6;

# The least times without and with the mark. A first call also pays for what GAP loads or caches, so the marked one goes first,
# and a pair that looks slow is repeated.
Bench.EverydayTimes := function(kind, name)
  local times, seed;
  times := [infinity, infinity];
  for seed in [1 .. 5] do
    times[2] := Minimum(times[2], Bench.EverydayTime(kind, name, UseHugeGrp, seed));
    times[1] := Minimum(times[1], Bench.EverydayTime(kind, name, IdFunc, seed));
    if not Bench.IsSlowed(times) then
      break;
    fi;
  od;
  return times;
end;

# Names each operation that marking slows by more than half and 5 ms.
Perform(Set(RecNames(Bench.EverydayGroups)), function(kind)
  Bench.Add(rec(name := Concatenation("use-harmless-", kind), ours := function()
    local names, all, i;
    Read("tst/helpers.g");
    names := Set(RecNames(Bench.EverydayOperations));
    all := List(names, name -> Bench.EverydayTimes(kind, name));
    for i in PositionsProperty(all, Bench.IsSlowed) do
      Bench.Note("Marking slows ", names[i], " in the group ", kind, " from ", QuoInt(all[i][1], 10 ^ 6), " to ",
                 QuoInt(all[i][2], 10 ^ 6), " ms.");
    od;
    Bench.Note("In the group ", kind, ", marking slows ", Number(all, Bench.IsSlowed), " of ", Length(names), " calls. All take ",
               QuoInt(Sum(all)[1], 10 ^ 6), " ms without it and ", QuoInt(Sum(all)[2], 10 ^ 6), " ms with it.");
  end));
end);
