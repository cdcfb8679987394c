# Arithmetic, orders and proofs.

Perform([[2, 112, 20000], [5, 111, 1000]], function(case)
  local p, n, label, operands;
  p := case[1];
  n := case[2];
  label := Concatenation("vector times matrix, ", String(n), " over GF(", String(p), ")");
  operands := function()
    local source;
    source := RandomSource(IsMersenneTwister, 1);
    return [Bench.RandomMatrix(source, p, 1024, n), Bench.RandomMatrix(source, p, n, n)];
  end;
  Bench.Add(rec(name := Concatenation("kernel-", String(p)), peerName := "GAP", peerSeconds := 60,
    ours := function()
      local options, field, plain, native, batch;
      options := HUGEGRP.Options("bench", [rec(threads := 1)], rec());
      field := HUGEGRP.Field(options, p, 1);
      plain := operands();
      native := List(plain, matrix -> HUGEGRP.NativeMatrix(options, field, matrix));
      batch := function()
        local _;
        for _ in [2 .. case[3]] do
          HUGEGRP_RELEASE(HUGEGRP.Call(options, "matrix_product", native[1], native[2]));
        od;
        return HUGEGRP.Call(options, "matrix_product", native[1], native[2]);
      end;
      Perform([1 .. 5], _ -> Bench.Time(label, batch, product -> HUGEGRP.GapMatrix(options, field, product, n) = plain[1] * plain[2],
                                        rec(count := 1024 * case[3])));
    end,
    peer := function()
      local plain, vectors, batch;
      plain := operands();
      vectors := List([1 .. 1024], i -> plain[1][i]);
      batch := function()
        local _, images, matrix;
        matrix := plain[2];
        for _ in [1 .. 50] do
          images := List(vectors, vector -> vector * matrix);
        od;
        return images;
      end;
      Perform([1 .. 5], _ -> Bench.Time(label, batch, Bench.Is(plain[1] * plain[2]), rec(count := 1024 * 50)));
    end));
end);

Bench.OrderJob := function(name, seeds, peerSeeds, peerSeconds)
  local timeAll, job;
  timeAll := function(seeds, size)
    local seed, G;
    for seed in seeds do
      G := GroupWithGenerators(Bench.Generators(name, seed));
      Reset(GlobalMersenneTwister, seed);
      Bench.Time(Concatenation("order of ", name), {} -> size(G), Bench.Is(Cases.(name).size));
    od;
  end;
  job := rec(name := Concatenation("order-", name), needsData := true, peerName := "genss", peerSeconds := peerSeconds);
  job.ours := function()
    timeAll(seeds, HugeSize);
  end;
  if not IsEmpty(peerSeeds) then
    job.peer := function()
      timeAll(peerSeeds, G -> Size(Bench.Call("StabilizerChain", G)));
    end;
  fi;
  if name in Bench.twelve then
    job.inMean := true;
  fi;
  Bench.Add(job);
end;

Perform(Bench.twelve, function(name)
  Bench.OrderJob(name, [0 .. 4], [0 .. 2], 45);
end);
Perform(["J1", "J2", "HS", "McL3", "He7"], function(name)
  Bench.OrderJob(name, [0 .. 4], [], 0);
end);
Perform(["Suz", "ON"], function(name)
  Bench.OrderJob(name, [0 .. 4], [0], 20);
end);
Perform(["HN", "Ly", "J4", "Th"], function(name)
  Bench.OrderJob(name, [1 .. 5], [], 0);
end);

Bench.Add(rec(name := "awkward", needsData := true, ours := function()
  local case, G, basis;
  for case in Awkward do
    G := case.group();
    G := GroupWithGenerators(GeneratorsOfGroup(G), One(G));
    Bench.Time("order of each awkward group", {} -> HugeSize(G), Bench.Is(case.size));
    if IsMatrixGroup(G) then
      basis := RandomInvertibleMat(DimensionOfMatrixGroup(G), FieldOfMatrixGroup(G));
      G := GroupWithGenerators(List(GeneratorsOfGroup(G), x -> x ^ basis), One(G));
      Bench.Time("order of each awkward group", {} -> HugeSize(G), Bench.Is(case.size));
    fi;
  od;
end));

Bench.Add(rec(name := "refusal", ours := function()
  Read("tst/helpers.g");
  Bench.Time("refusal of SL(80,71)", {} -> ValueGlobal("HugeTest").ErrorOf({} -> HugeSize(GeneratorsOfGroup(SL(80, 71)))),
             message -> message <> fail and PositionSublist(message, "the shortest found is") <> fail);
end));

Bench.Add(rec(name := "verify-twelve", needsData := true, ours := function()
  local name, chain;
  for name in Bench.twelve do
    chain := HugeStabChain(Bench.Generators(name, 1), rec(seed := 1));
    Bench.Time("HugeVerify of each of the twelve", {} -> HugeVerify(chain), _ -> Size(chain) = Cases.(name).size);
  od;
end));
