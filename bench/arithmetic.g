# Products of matrices, and the limits of the machine.

Perform([[2, 112, 20000], [5, 111, 1000], [2, 4370, 50]], function(case)
  local p, n, label, operands;
  p := case[1];
  n := case[2];
  label := Concatenation("vector times matrix, ", String(n), " over GF(", String(p), ")");
  operands := function()
    local source;
    source := RandomSource(IsMersenneTwister, 1);
    return [Bench.RandomMatrix(source, p, 1024, n), Bench.RandomMatrix(source, p, n, n)];
  end;
  Bench.Add(rec(name := Concatenation("kernel-", String(p), "-", String(n)), peerName := "GAP", peerSeconds := 60,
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
        for _ in [1 .. Minimum(50, QuoInt(case[3], 20))] do
          images := List(vectors, vector -> vector * matrix);
        od;
        return images;
      end;
      Perform([1 .. 5], _ -> Bench.Time(label, batch, Bench.Is(plain[1] * plain[2]),
                                        rec(count := 1024 * Minimum(50, QuoInt(case[3], 20)))));
    end));
end);

Bench.Add(rec(name := "larger-primes", ours := function()
  local options, p, entries, x;
  options := HUGEGRP.Options("bench", [rec(threads := 1)], rec());
  for p in [65521, 2 ^ 31 - 1, 2 ^ 61 - 1] do
    entries := List([1 .. 500 ^ 2], _ -> Random(0, p - 1));
    x := HUGEGRP.Call(options, "matrix", HUGEGRP.Field(options, p, 1).handle, 500, entries);
    Bench.Time(Concatenation("matrix product, 500 modulo ", String(p)), {} -> HUGEGRP.Call(options, "repeated_product", x, x, 1),
               square -> HUGEGRP.Call(options, "entries", square)[1] = entries{[1 .. 500]} * entries{[1, 501 .. 500 ^ 2 - 499]} mod p);
  od;
end));

# The lines that a C program of this folder prints, or fail if it cannot be built.
Bench.RunProgram := function(name, libraries, arguments...)
  local program;
  program := Bench.ScratchFile(name);
  CallFuncList(Bench.Run, Concatenation(["cc", "-O2", Concatenation("bench/", name, ".c"), "-o", program], libraries));
  if IsExecutableFile(program) <> true then
    Bench.Note("Skipped ", name, ": bench/", name, ".c does not build");
    return fail;
  fi;
  return SplitString(CallFuncList(Bench.Run, Concatenation([program], arguments)), "\n");
end;

Bench.Add(rec(name := "floors", ours := function()
  local line;
  for line in First([Bench.RunProgram("floors", []), []], IsList) do
    Bench.Note("This machine, ", line);
  od;
end));

Perform([[112, 100000], [248, 20000], [4370, 3]], function(case)
  Bench.Add(rec(name := Concatenation("product-", String(case[1])), peerName := "M4RI", ours := function()
    local label, options, field, plain, native, vector, peer, time;
    label := Concatenation("matrix product, ", String(case[1]), " over GF(2)");
    options := HUGEGRP.Options("bench", [rec(threads := 1)], rec());
    field := HUGEGRP.Field(options, 2, 1);
    plain := List([1, 2], seed -> Bench.RandomMatrix(RandomSource(IsMersenneTwister, seed), 2, case[1], case[1]));
    native := List(plain, matrix -> HUGEGRP.NativeMatrix(options, field, matrix));
    vector := Sum(plain[1]{[1 .. 50]});
    Perform([1 .. 5], _ -> Bench.Time(label, {} -> HUGEGRP.Call(options, "repeated_product", native[1], native[2], case[2]),
                                      x -> vector * HUGEGRP.GapMatrix(options, field, x, case[1]) = vector * plain[1] * plain[2],
                                      rec(count := case[2])));
    peer := Bench.RunProgram("m4ri", ["-lm4ri"], case[1], QuoInt(case[2] + 9, 10));
    for time in First([peer, []], IsList) do
      Bench.Report("peer", label, time, 0, true);
    od;
  end));
end);
