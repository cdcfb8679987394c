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
