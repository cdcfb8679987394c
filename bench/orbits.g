# The large orbits, their permutations, and the chains of those.

# Whether some words have the same orders in the permutations as in the matrices.
Bench.OrdersAgree := {perms, matrices} ->
  ForAll([[1], [2], [1, 2], [1, 2, 1, 2, 2]], word -> Order(Product(perms{word})) = Order(Product(matrices{word})));

Bench.Degree := name -> Cases.(name).orbits[1][3];

Bench.Orbit := function(name, options)
  local generators, entry, act;
  generators := Bench.Generators(name, 0);
  entry := Cases.(name).orbits[1];
  act := OnPoints;
  if entry[1] = "subspace" then
    act := OnSubspacesByCanonicalBasis;
  fi;
  return HugeOrbit(generators, CaseSeed(generators, entry), act, options);
end;

Bench.Permutations := function(name)
  return Bench.Time(Concatenation(name, ": orbit of ", String(Bench.Degree(name)), " points and both permutations"),
                    {} -> HugeAction(Bench.Orbit(name, rec(seed := 1))),
                    perms -> Bench.OrdersAgree(perms, Bench.Generators(name, 0)));
end;

Bench.PermutationOrders := function(name, perms)
  local seed;
  for seed in [1 .. 3] do
    Bench.Time(Concatenation(name, ": order from the permutations"), {} -> HugeSize(perms, rec(seed := seed)),
               Bench.Is(Cases.(name).size), rec(bytes := 8 * Bench.Degree(name)));
  od;
end;

Bench.Add(rec(name := "orbit-J4-rate", needsData := true, peerName := "orb", peerSeconds := 200,
  ours := function()
    local seed;
    for seed in [1 .. 3] do
      Bench.Time("J4: orbit of vectors, for each point", {} -> Length(Bench.Orbit("J4", rec(seed := seed))), Bench.Is(Bench.Degree("J4")),
                 rec(count := Bench.Degree("J4")));
    od;
  end,
  peer := function()
    local generators, orbit;
    generators := Bench.Generators("J4", 0);
    orbit := Bench.Call("Orb", generators, CaseSeed(generators, Cases.J4.orbits[1]), OnRight,
                        rec(treehashsize := 10000019, schreier := true));
    Bench.Time("J4: orbit of vectors, for each point", {} -> Length(Bench.Call("Enumerate", orbit, 5000000)), length -> length >= 5000000,
               rec(count := 5000000));
  end));

Bench.Add(rec(name := "orbit-J4-alone", needsData := true, ours := function()
  Bench.Time("J4: orbit of vectors, for each point, 1 thread", {} -> Length(Bench.Orbit("J4", rec(seed := 1, threads := 1))),
             Bench.Is(Bench.Degree("J4")), rec(count := Bench.Degree("J4")));
end));

Perform(["Ly", "Th", "J4"], function(name)
  Bench.Add(rec(name := Concatenation("permutations-", name), needsData := true, ours := function()
    Bench.PermutationOrders(name, Bench.Permutations(name));
  end));
end);

Bench.Add(rec(name := "orbit-Ly-compact", needsData := true, ours := function()
  Bench.Time("Ly: orbit with memory := \"100M\"", {} -> Length(Bench.Orbit("Ly", rec(memory := "100M"))), Bench.Is(Bench.Degree("Ly")));
end));

Bench.Add(rec(name := "membership-Th", needsData := true, ours := function()
  local perms, chain, x;
  perms := HugeAction(Bench.Orbit("Th", rec(seed := 1)));
  chain := HugeStabChain(perms, rec(seed := 1));
  x := Product([1 .. 12], _ -> Random(perms));
  Bench.Time("Th: a product of the permutations is a member", {} -> x in chain, Bench.Is(true));
  x := x * (100000000, 120000000);
  Bench.Time("Th: with two points swapped it is not", {} -> x in chain, Bench.Is(false));
end));

Perform(["Ly", "Th", "J4"], function(name)
  Bench.Add(rec(name := Concatenation("verify-permutations-", name), needsData := true, ours := function()
    local chain;
    chain := HugeStabChain(HugeAction(Bench.Orbit(name, rec(seed := 1))), rec(seed := 1));
    Bench.Time(Concatenation(name, ": HugeVerify on the permutations"), {} -> HugeVerify(chain),
               _ -> Size(chain) = Cases.(name).size and HugeErrorBound(chain) = 0, rec(bytes := 8 * Bench.Degree(name)));
  end));
end);

# Co1 on half of its vectors, alone and beside its shortest orbit.
Bench.Add(rec(name := "verify-intransitive", needsData := true, ours := function()
  local generators, long, short, beside, case, chain;
  generators := Bench.Generators("Co1", 1);
  long := List(HugeAction(HugeOrbit(generators, Sum(generators[1]))), AsPermutation);
  short := HugePermRep(Group(generators));
  short := List(generators, x -> ImagesRepresentative(short, x));
  beside := {x, y} -> PermList(Concatenation(ListPerm(x, LargestMovedPoint(long)), ListPerm(y) + LargestMovedPoint(long)));
  for case in [["one orbit", long], ["two orbits", ListN(long, short, beside)]] do
    chain := HugeStabChain(case[2], rec(seed := 1));
    Bench.Time(Concatenation("Co1: HugeVerify on ", case[1], " with ", String(LargestMovedPoint(case[2])), " points"),
               {} -> HugeVerify(chain), _ -> Size(chain) = Cases.Co1.size and HugeErrorBound(chain) = 0);
  od;
end));
