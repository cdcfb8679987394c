# Other rings, more kinds of points, and all orbits at once.

Bench.Trivectors := function(n)
  local triples;
  triples := Combinations([1 .. n], 3);
  return Bench.Hidden(List(GeneratorsOfGroup(GL(n, 2)), x -> List(triples, i -> List(triples, j -> DeterminantMat(x{i}{j})))), 1);
end;

Bench.Add(rec(name := "actions", ours := function()
  local cartan, one, M24, seed;
  cartan := CartanMatrix(RootSystem(SimpleLieAlgebra("E", 8, Rationals)));
  one := IdentityMat(8);
  M24 := GeneratorsOfGroup(MathieuGroup(24));
  for seed in [1 .. 3] do
    Bench.Time("order of the Weyl group of E8",
               {} -> HugeSize(List([1 .. 8], i -> one - TransposedMat(cartan{[i]}) * one{[i]})), Bench.Is(696729600));
    Bench.Time("order of GL(5) modulo 8", {} -> HugeSize(GeneratorsOfGroup(GL(5, Integers mod 8))), Bench.Is(2 ^ 50 * Size(GL(5, 2))));
    Bench.Time("S30 on sets of ten", {} -> Length(HugeOrbit(SymmetricGroup(30), [1 .. 10], OnSets)), Bench.Is(Binomial(30, 10)));
    Bench.Time("M24 on tuples of five", {} -> Length(HugeOrbit(M24, [1 .. 5], OnTuples)), Bench.Is(5100480));
    Bench.Time("M24 on the cosets of a group of order 23",
               {} -> Length(HugeOrbit(M24, RightCoset(Group(M24[1]), ()), OnRight)), Bench.Is(10644480));
    Bench.Time("all 2^35 trivectors in dimension 7", {} -> Length(HugeOrbits(Bench.Trivectors(7), GF(2) ^ 35)), Bench.Is(12));
  od;
end));

Bench.Add(rec(name := "trivectors-8", ours := function()
  Bench.Time("all 2^56 trivectors in dimension 8", {} -> Length(HugeOrbits(Bench.Trivectors(8), GF(2) ^ 56)), Bench.Is(32));
end));
