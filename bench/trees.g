# Matrix groups with no short orbit.

Bench.Hidden := function(generators, seed)
  local field, basis;
  field := FieldOfMatrixList(generators);
  basis := ImmutableMatrix(field, RandomInvertibleMat(RandomSource(IsMersenneTwister, seed), Length(generators[1]), field));
  return GroupWithGenerators(List(generators, x -> ImmutableMatrix(field, x ^ basis)));
end;

Bench.Maximals := function()
  Read(Concatenation(Bench.environment.HUGEGRP_DATA, "/maximals-data.g"));
  return ValueGlobal("Maximals");
end;

Bench.Add(rec(name := "tree-maximals", needsData := true, ours := function()
  local case, G;
  for case in Bench.Maximals() do
    G := Bench.Hidden(case.generators(), 1);
    Bench.Time("order of each maximal subgroup of a classical group", {} -> HugeSize(G), Bench.Is(case.size));
  od;
end));

Bench.Add(rec(name := "tree-classical", ours := function()
  local known, seed, G;
  for known in [SL(20, 2), SL(80, 71), GL(20, 256), Sp(60, 3), SU(24, 4), Omega(-1, 40, 2), GL(300, 2)] do
    for seed in [1 .. 3] do
      G := Bench.Hidden(GeneratorsOfGroup(known), seed);
      Bench.Time(Concatenation("order of ", Name(known)), {} -> HugeSize(G), Bench.Is(Size(known)));
    od;
  od;
end));

Bench.Add(rec(name := "refusal", ours := function()
  local pairs, square, G;
  Read("tst/helpers.g");
  pairs := Combinations([1 .. 11], 2);
  square := x -> List(pairs, rows -> List(pairs, columns -> DeterminantMat(x{rows}{columns})));
  G := Bench.Hidden(List(GeneratorsOfGroup(SL(11, 13)), square), 1);
  Bench.Time("refusal of SL(11,13) in dimension 55", {} -> ValueGlobal("HugeTest").ErrorOf({} -> HugeSize(G)),
             message -> message <> fail and PositionSublist(message, "out of reach") <> fail);
end));
