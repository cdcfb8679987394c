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

# The lines that a C or C++ program of this folder prints, or fail if it cannot be built.
Bench.RunProgram := function(source, flags, arguments...)
  local program, compiler;
  program := Bench.ScratchFile(SplitString(source, ".")[1]);
  compiler := "cc";
  if EndsWith(source, ".cpp") then
    compiler := "c++";
  fi;
  if IsExecutableFile(program) <> true then
    CallFuncList(Bench.Run, Concatenation([compiler, "-O2", Concatenation("bench/", source), "-o", program], flags));
  fi;
  if IsExecutableFile(program) <> true then
    Bench.Note("Skipped bench/", source, ": it does not build");
    return fail;
  fi;
  return SplitString(CallFuncList(Bench.Run, Concatenation(["OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1", program], arguments)), "\n");
end;

Bench.Add(rec(name := "floors", ours := function()
  local line;
  for line in First([Bench.RunProgram("floors.c", []), []], IsList) do
    Bench.Note("This machine, ", line);
  od;
end));

# Reports the times of M4RI or FFLAS-FFPACK, which serve prime fields only.
Bench.ArithmeticPeer := function(label, q, operation, n, repetitions, runs)
  local times, time;
  times := fail;
  if q = 2 then
    times := Bench.RunProgram("m4ri.c", ["-lm4ri"], operation, n, repetitions, runs);
  elif IsPrimeInt(q) then
    times := Bench.RunProgram("fflas.cpp", ["-march=native", "-lopenblas", "-lgivaro", "-lgmpxx", "-lgmp"],
                              q, operation, n, repetitions, runs);
  fi;
  for time in First([times, []], IsList) do
    Bench.Report("peer", label, time, 0, true);
  od;
end;

# A product and a reduced echelon form of random matrices of dimension `n` over GF(`q`), on one thread.
Bench.Arithmetic := function(q, n)
  local p, seed, call, random, x, y, vector, image, runs, repetitions, measure;
  p := SmallestRootInt(q);
  seed := 0;
  call := {arguments...} -> CallFuncList(HUGEGRP.Call,
                                         Concatenation([HUGEGRP.Options("bench", [rec(threads := 1, seed := seed)], rec())], arguments));
  random := function(rows)
    seed := seed + 1;
    return call("random_matrix", HUGEGRP.Field(HUGEGRP.Options("bench", [], rec()), p, LogInt(q, p)).handle, rows, n);
  end;
  # Its echelon form is then known.
  repeat
    x := random(n);
  until call("shape", call("repeated_echelon", x, 1)){[4, 5]} = [n, n];
  y := random(n);
  vector := random(1);
  image := matrices -> call("entries", Iterated(Concatenation([vector], matrices), {v, m} -> call("matrix_product", v, m)));
  runs := Minimum(5, 3 + QuoInt(2000, n));
  repetitions := 1 + QuoInt(10 ^ 9, n ^ 3) * (1 + 9 * Number([q], q -> q = 2));
  measure := function(operation, title, arguments, expected)
    local label;
    label := Concatenation(title, ", ", String(n), " over GF(", String(q), ")");
    Perform([1 .. runs], _ -> Bench.Time(label,
      {} -> CallFuncList(call, Concatenation([Concatenation("repeated_", operation)], arguments, [repetitions])),
      result -> image([result]) = expected, rec(count := repetitions)));
    Bench.ArithmeticPeer(label, q, operation, n, repetitions, runs);
  end;
  measure("product", "matrix product", [x, y], image([x, y]));
  measure("echelon", "echelon form", [x], image([]));
end;

Perform([[2, "M4RI", [100, 112, 248, 1000, 4370]], [3, "FFLAS-FFPACK", [100, 1000, 4370]], [5, "FFLAS-FFPACK", [100, 1000, 4370]],
         [251, "FFLAS-FFPACK", [100, 1000, 4370]], [65521, "FFLAS-FFPACK", [100, 1000, 4370]],
         [4, "", [100, 1000, 4370]], [9, "", [100, 1000, 4370]], [256, "", [100, 1000]]], function(case)
  Bench.Add(rec(name := Concatenation("arithmetic-", String(case[1])), peerName := case[2],
                ours := function()
                  Perform(case[3], function(n)
                    Bench.Arithmetic(case[1], n);
                  end);
                end));
end);
