# Permutations, chains and orbits on disk, and on several ranks.

Bench.OnDisk := memory -> rec(memory := memory, directory := Bench.environment.HUGEGRP_SCRATCH, seed := 1);

# The bytes that this process has read from and written to the device, past the page cache.
Bench.Transferred := {} -> List(["read_bytes", "write_bytes"], key -> Bench.Counter("/proc/self/io", key));

# Times `action`, and as its peer dd, which writes and reads as many bytes in order and directly.
Bench.TimeAgainstStream := function(label, action, isRight)
  local before, bytes, blocks, file, value;
  before := Bench.Transferred();
  value := Bench.Time(label, function()
    local value;
    value := action();
    bytes := Bench.Transferred() - before;
    return value;
  end, isRight);
  HUGEGRP_RELEASE(value!.handle);
  blocks := List(bytes, count -> QuoInt(count, 2 ^ 23));
  file := Bench.ScratchFile("stream");
  Bench.Time(label, function()
    local left;
    Bench.Run("dd", "if=/dev/zero", Concatenation("of=", file), "bs=8M",
              Concatenation("count=", String(blocks[2])), "oflag=direct", "status=none");
    for left in [blocks[1], blocks[1] - blocks[2] .. blocks[1] mod blocks[2]] do
      Bench.Run("dd", Concatenation("if=", file), "of=/dev/null", "bs=8M",
                Concatenation("count=", String(left)), "iflag=direct", "status=none");
    od;
    return RemoveFile(file);
  end, IdFunc, rec(side := "peer"));
  Bench.Note(label, ": read ", QuoInt(bytes[1], 10 ^ 9), " GB and wrote ", QuoInt(bytes[2], 10 ^ 9), " GB.");
end;

Bench.Add(rec(name := "disk-arithmetic", peerName := "dd", ours := function()
  local perms, points, run;
  perms := List([1, 2], function(seed)
    local options;
    options := Bench.OnDisk("256M");
    options.seed := seed;
    return Bench.Time("random permutation of degree 10^9 in 256M", {} -> HugeRandomPerm(10 ^ 9, options), HUGEGRP.IsOnDisk);
  end);
  for run in [1 .. 2] do
    points := Concatenation([1, 10 ^ 9], List([1 .. 500], _ -> Random(1, 10 ^ 9)));
    Bench.TimeAgainstStream("product at degree 10^9 in 256M", {} -> perms[1] * perms[2],
                            product -> ForAll(points, i -> i ^ product = (i ^ perms[1]) ^ perms[2]));
    Bench.TimeAgainstStream("inverse at degree 10^9 in 256M", {} -> Inverse(perms[1]),
                            inverse -> ForAll(points, i -> (i ^ perms[1]) ^ inverse = i));
  od;
end));

Bench.Add(rec(name := "disk-order-Th", needsData := true, ours := function()
  local orbit, perms;
  orbit := Bench.Orbit("Th", rec(seed := 1));
  perms := List(HugeAction(orbit), x -> HugePerm(x, Bench.OnDisk("256M")));
  HUGEGRP_RELEASE(orbit!.handle);
  Bench.Time("Th: order from the permutations on disk in 256M", {} -> HugeSize(perms, Bench.OnDisk("256M")), Bench.Is(Cases.Th.size));
end));

Bench.Add(rec(name := "disk-orbit-J4", needsData := true, ours := function()
  local generators, options;
  generators := Bench.Generators("J4", 0);
  Bench.Time("J4: orbit on disk in 256M", {} -> Length(Bench.Orbit("J4", Bench.OnDisk("256M"))), Bench.Is(Bench.Degree("J4")));
  options := Bench.OnDisk("256M");
  Bench.Time("J4: order in 256M", {} -> HugeSize(generators, options), Bench.Is(Cases.J4.size));
  # A proof by the size has to see every point.
  options.size := Cases.J4.size;
  Bench.Time("J4: chain in 256M, proven by its size, with the first orbit on disk",
             {} -> HugeSize(generators, options), Bench.Is(Cases.J4.size));
end));

Bench.Add(rec(name := "disk-orbit-Th", needsData := true, ours := function()
  local generators, entry;
  generators := Bench.Generators("Th", 0);
  entry := Cases.Th.orbits[3];
  Bench.Time(Concatenation("Th: orbit of ", String(entry[3]), " vectors on disk in 2G"),
             {} -> Length(HugeOrbit(generators, CaseSeed(generators, entry), Bench.OnDisk("2G"))), Bench.Is(entry[3]));
  Bench.Note("Th: that orbit took at most ", QuoInt(HUGEGRP.Call(HUGEGRP.PlainOptions("bench"), "most_disk_used"), 10 ^ 6), " MB of disk.");
end));

# Generators of orders 2 and 3 for SL(26,2) times a transitive group of degree 65, side by side.
Bench.CheapGenerators := function()
  local source, cycles;
  source := RandomSource(IsMersenneTwister, 1);
  cycles := {length, degree} -> PermutationMat(Product([0 .. QuoInt(degree, length) - 1], i -> CycleFromList(length * i + [1 .. length])),
                                               degree, GF(2));
  return List([2, 3], order -> ImmutableMatrix(2, DirectSumMat(
    cycles(order, 26) ^ Random(source, GL(26, 2)),
    cycles(order, 65) ^ PermutationMat(Random(source, SymmetricGroup(65)), 65, GF(2)))));
end;

# This one needs 70 GB of disk.
Bench.Add(rec(name := "disk-beyond-32-bits", ours := function()
  local generators, vector, length, orbit, positions, pointOf;
  generators := Bench.CheapGenerators();
  vector := ImmutableVector(2, List([1 .. 91], i -> Number([1, 27], j -> i = j)) * Z(2));
  length := (2 ^ 26 - 1) * 65;
  orbit := Bench.Time(Concatenation("orbit of ", String(length), " vectors on disk in 6G"),
                      {} -> HugeOrbit(generators, vector, Bench.OnDisk("6G")), orbit -> Length(orbit) = length);
  positions := Concatenation([2 ^ 32 - 1 .. 2 ^ 32 + 2], [length], List([1 .. 200], _ -> Random(2 ^ 32, length)));
  pointOf := word -> Iterated(Concatenation([vector], List(word, i -> generators[AbsInt(i)] ^ SignInt(i))), \*);
  Bench.Time("words and positions beyond 2^32 in it, with the index",
             {} -> List(positions, i -> Position(orbit, pointOf(HugeOrbitWord(orbit, i)))), Bench.Is(positions));
end));

Bench.Add(rec(name := "ranks", needsData := true, ours := function()
  local generators, files, ranks, first;
  if PositionSublist(StringFile("config.mk"), "/mpi") = fail then
    Bench.Note("Skipped ranks: HugeGrp was configured without MPI");
    return;
  fi;
  generators := Bench.Generators("J4", 0);
  files := List(["generators", "point", "orbit"], Bench.ScratchFile);
  HugeSave(generators, files[1]);
  HugeSave([CaseSeed(generators, Cases.J4.orbits[1])], files[2]);
  first := fail;
  for ranks in [1, 2, 3] do
    Bench.Time(Concatenation("J4: orbit in 256M a rank, on ", Pluralize(ranks, "rank"), " of one thread"),
               {} -> Bench.Run("mpirun", "-n", ranks, "bin/hugegrp", "orbit", files[1], "--point", files[2], "--output", files[3],
                               "--threads", 1, "--memory", "256M", "--directory", Bench.ScratchFile("rank-{rank}")),
    function(output)
      first := First([first, Bench.Run("cksum", files[3])], IsString);
      return StartsWith(output, Concatenation("length: ", String(Bench.Degree("J4")))) and Bench.Run("cksum", files[3]) = first
             and RemoveFile(files[3]);
    end);
  od;
end));
