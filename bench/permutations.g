# Permutations of high degree.

Bench.LineOrder := p -> p * (p ^ 2 - 1) / 2;

Bench.LineLabel := p -> Concatenation("order of PSL(2,", String(p), ") on its projective line");

Bench.SmallLine := function(seeds, size)
  local seed, G;
  Read("tst/helpers.g");
  for seed in seeds do
    G := Group(ValueGlobal("HugeTest").ProjectiveLine(1000003));
    Reset(GlobalMersenneTwister, seed);
    Bench.Time(Bench.LineLabel(1000003), {} -> size(G), Bench.Is(Bench.LineOrder(1000003)));
  od;
end;

Bench.Add(rec(name := "line-6", peerName := "genss", peerSeconds := 120,
  ours := function()
    Bench.SmallLine([1 .. 5], HugeSize);
  end,
  peer := function()
    Bench.SmallLine([1], G -> Size(Bench.Call("StabilizerChain", G)));
  end));

Perform([[7, 10000019, 3], [8, 100000007, 1]], function(case)
  Bench.Add(rec(name := Concatenation("line-", String(case[1])), ours := function()
    local p, perms, seed;
    p := case[2];
    perms := HugeAction(HugeOrbit([[[1, 1], [0, 1]], [[0, 1], [-1, 0]]] * One(GF(p)), [1, 0] * One(GF(p)), OnLines));
    for seed in [1 .. case[3]] do
      Bench.Time(Bench.LineLabel(p), {} -> HugeSize(perms, rec(seed := seed)), Bench.Is(Bench.LineOrder(p)), rec(bytes := 8 * p));
    od;
  end));
end);

# The same permutations in GAP's own form are the peer, so both sides run in one process.
Bench.Add(rec(name := "arithmetic", peerName := "GAP", ours := function()
  local huge, plain, seed, product, inverse;
  for seed in [1 .. 3] do
    huge := List([1, 2], i -> HugeRandomPerm(10 ^ 8, rec(seed := 2 * seed + i)));
    plain := List(huge, AsPermutation);
    product := Bench.Time("product at degree 10^8", {} -> plain[1] * plain[2], ReturnTrue, rec(side := "peer"));
    Bench.Time("product at degree 10^8", {} -> huge[1] * huge[2], Bench.Is(product));
    inverse := Bench.Time("inverse at degree 10^8", {} -> Inverse(plain[1]), ReturnTrue, rec(side := "peer"));
    Bench.Time("inverse at degree 10^8", {} -> Inverse(huge[1]), Bench.Is(inverse));
  od;
end));

Bench.Add(rec(name := "long-base", ours := function()
  local S, case;
  S := SymmetricGroup;
  for case in [["S10 wr S100", WreathProduct(S(10), S(100)), Factorial(10) ^ 100 * Factorial(100)],
               ["S100 wr S20", WreathProduct(S(100), S(20)), Factorial(100) ^ 20 * Factorial(20)],
               ["S200 on pairs", Action(S(200), Combinations([1 .. 200], 2), OnSets), Factorial(200)],
               ["S10 wr S5 in its product action", WreathProductProductAction(S(10), S(5)), Factorial(10) ^ 5 * 120],
               ["a Sylow 2-subgroup of S2048", SylowSubgroup(S(2048), 2), 2 ^ 2047],
               ["SL(16,2) on its vectors", Action(SL(16, 2), Elements(GF(2) ^ 16)), Size(SL(16, 2))]] do
    Perform([1 .. 5], seed -> Bench.Time(Concatenation("order of ", case[1]),
                                         {} -> HugeSize(GeneratorsOfGroup(case[2]), rec(seed := seed)), Bench.Is(case[3])));
  od;
end));

Bench.Add(rec(name := "line-proof", ours := function()
  local generators;
  Read("tst/helpers.g");
  generators := ValueGlobal("HugeTest").ProjectiveLine(1000003);
  Bench.Time("proof of the order of PSL(2,1000003)", {} -> HugeSize(generators, rec(errorBound := 0)), Bench.Is(Bench.LineOrder(1000003)));
end));
