# Centralizers and conjugators.

Bench.TimeCentralizer := function(label, name, entry, seed, method)
  local generators, x;
  generators := Bench.Generators(name, seed);
  x := CaseElement(generators, entry[1]);
  Bench.Time(label, {} -> HugeCentralizer(generators, x, rec(seed := seed, method := method)),
             C -> Size(C) = entry[2] and ForAll(GeneratorsOfGroup(C), c -> c * x = x * c));
end;

Bench.TimeConjugator := function(label, name, entry)
  local generators, x, y;
  generators := Bench.Generators(name, 1);
  x := CaseElement(generators, entry[1]);
  y := x ^ Product([1 .. 200], _ -> Random(generators));
  Bench.Time(label, {} -> HugeConjugator(generators, x, y, rec(seed := 1)), r -> r <> fail and x ^ r = y);
end;

# Bray's method until `count` elements are uniformly random, as a user of genss would write it.
Bench.BrayElements := function(generators, t, count)
  local G, elements, g, commutator, order;
  G := Group(generators);
  elements := [t];
  while count > 0 do
    g := PseudoRandom(G);
    commutator := Comm(t, g);
    order := Order(commutator);
    if IsOddInt(order) then
      Add(elements, g * commutator ^ QuoInt(order, 2));
      count := count - 1;
    fi;
  od;
  return elements;
end;

Perform(Bench.twelve, function(name)
  local label;
  label := Concatenation("involution centralizer in ", name);
  Bench.Add(rec(name := Concatenation("centralizer-twelve-", name), needsData := true, peerName := "Bray and genss", peerSeconds := 20,
    ours := function()
      Perform([1 .. 5], function(seed)
        Bench.TimeCentralizer(label, name, Cases.(name).centralizers[1], seed, "auto");
      end);
    end,
    peer := function()
      local isShort, seed, generators, t;
      # Ten elements favour the peer, and now and then generate too little.
      isShort := function(size)
        Bench.Note(label, ": the peer found only a subgroup once.");
        return Cases.(name).centralizers[1][2] mod size = 0;
      end;
      for seed in [1 .. 3] do
        generators := Bench.Generators(name, seed);
        t := CaseElement(generators, Cases.(name).centralizers[1][1]);
        Bench.Time(label, {} -> Size(Bench.Call("StabilizerChain", Group(Bench.BrayElements(generators, t, 10)))),
                   size -> size = Cases.(name).centralizers[1][2] or isShort(size));
      od;
    end));
end);

Bench.Add(rec(name := "centralizer-tadpoles", needsData := true, ours := function()
  Perform(Cartesian(Bench.twelve, [0, 1]), function(case)
    Bench.TimeCentralizer("involution centralizer in each of the twelve, by tadpoles",
                          case[1], Cases.(case[1]).centralizers[1], case[2], "tadpole");
  end);
end));

Bench.Add(rec(name := "centralizer-others", needsData := true, ours := function()
  local name, entry, seed;
  for name in Difference(RecNames(Cases), ["Ly", "J4", "Th"]) do
    for entry in Cases.(name).centralizers do
      for seed in [0, 1] do
        Bench.TimeCentralizer("each centralizer in the groups up to HN", name, entry, seed, "auto");
      od;
      Bench.TimeConjugator("a conjugator for each of those elements", name, entry);
    od;
  od;
end));

Bench.Add(rec(name := "conjugator-Co1", needsData := true, ours := function()
  local generators, G, x;
  generators := Bench.Generators("Co1", 1);
  G := Group(generators);
  repeat
    x := PseudoRandom(G);
  until Order(x) = 23;
  Bench.Time("Co1: x of order 23 is not conjugate to its inverse", {} -> HugeConjugator(generators, x, x ^ -1), Bench.Is(fail));
end));

Perform(["Ly", "J4", "Th"], function(name)
  Bench.Add(rec(name := Concatenation("centralizer-large-", name), needsData := true, ours := function()
    local entry, seed;
    for entry in Cases.(name).centralizers do
      for seed in [1 .. 5] do
        Bench.TimeCentralizer(Concatenation(name, ": centralizer of order ", String(entry[2])), name, entry, seed, "auto");
      od;
    od;
  end));
  # As HugeClassIdentifier does it, so that all elements share one chain.
  Bench.Add(rec(name := Concatenation("conjugator-large-", name), needsData := true, ours := function()
    local generators, elements, images, options, ambient, classes, find;
    generators := Bench.Generators(name, 1);
    elements := List(Cases.(name).centralizers, entry -> CaseElement(generators, entry[1]));
    images := List(elements, x -> x ^ Product([1 .. 200], _ -> Random(generators)));
    options := HUGEGRP.Options("bench", [rec(seed := 1)], rec());
    ambient := HUGEGRP.Ambient(options, generators, []);
    classes := HUGEGRP.Classes(options, generators, ambient, "x", elements);
    find := y -> ambient.gap(options, HUGEGRP.Call(options, "identify", classes, ambient.native(options, y))[2]);
    Bench.Time(Concatenation(name, ": conjugators for all of those elements"), {} -> List(images, find),
               conjugators -> ListN(elements, conjugators, OnPoints) = images);
  end));
end);

Bench.Add(rec(name := "tadpole-J4", needsData := true, peerName := "GAP", ours := function()
  local generators, x, y, case, label, runs, options, field, native;
  generators := Bench.Generators("J4", 1);
  x := CaseElement(generators, "ababb^5");
  for case in [["biased", true, 2], ["biased", true, 1], ["unbiased", false, 2]] do
    label := Concatenation("J4: 100 centralizer elements, ", case[1], ", ", Pluralize(case[3], "thread"));
    runs := List([1 .. 3], function(seed)
      return Bench.Time(label, function()
        local start, found;
        start := NanosecondsSinceEpoch();
        found := HUGEGRP.CentralizerElements(generators, x, 100, rec(bias := case[2], threads := case[3], seed := seed));
        found.nanoseconds := NanosecondsSinceEpoch() - start;
        return found;
      end, found -> ForAll(found.elements, c -> c * x = x * c));
    end);
    Bench.Note(label, ": on average ", QuoInt(Sum(runs, run -> run.steps), 3), " steps in ",
               QuoInt(Sum(runs, run -> run.walks), 3), " walks, ",
               QuoInt(10 ^ 9 * Sum(runs, run -> run.steps), Sum(runs, run -> run.nanoseconds)),
               " steps a second, the time of the replay included; ",
               Sum(runs, run -> run.attractors), " attractors closed in all runs.");
  od;
  y := CaseElement(generators, "a");
  Bench.Time("J4: the two classes of involutions differ", {} -> HugeConjugator(generators, x, y), Bench.Is(fail));

  options := HUGEGRP.Options("bench", [rec(threads := 1)], rec());
  field := HUGEGRP.Field(options, 2, 1);
  native := List([x, generators[2]], matrix -> HUGEGRP.NativeMatrix(options, field, matrix));
  label := "conjugation, 112 over GF(2)";
  Bench.Time(label, {} -> HUGEGRP.Call(options, "repeated_conjugate", native[1], native[2], 400001),
             image -> HUGEGRP.GapMatrix(options, field, image, 112) = x ^ (generators[2] ^ 400001), rec(count := 400001));
  Bench.Time(label, {} -> Iterated(Concatenation([x], ListWithIdenticalEntries(2000, generators[2])), OnPoints), ReturnTrue,
             rec(count := 2000, side := "peer"));
end));
