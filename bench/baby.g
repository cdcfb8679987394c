# The Baby Monster in dimension 4370 over GF(2).

Bench.BabyPath := suffix -> Concatenation(Bench.environment.HUGEGRP_DATA, "/B-f2r4370.", suffix);

Bench.BabyJob := function(name, job)
  Bench.Add(rec(name := Concatenation("baby-", name), needsData := true, ours := function()
    job(List(["b1", "b2"], suffix -> HugeLoad(Bench.BabyPath(suffix))), HugeLoad(Bench.BabyPath("vector"))[1]);
  end));
end;

Bench.BabyJob("order", function(generators, _)
  local seed;
  for seed in [1 .. 3] do
    Bench.Time("order of B", {} -> HugeSize(generators, rec(seed := seed)), Bench.Is(4154781481226426191177580544000000));
  od;
end);

Bench.BabyJob("suborbits", function(generators, vector)
  local suborbits;
  suborbits := Bench.Time("B: the five suborbits with their stabilizers", {} -> HugeSuborbits(generators, vector, OnRight),
                          found -> List(found, suborbit -> suborbit.length) = [1, 3968055, 23113728, 2370830336, 11174042880]);
  Bench.Time("B: the suborbit of 23,113,728 vectors, with its permutations",
             {} -> HugeAction(HugeOrbit(suborbits[1].stabilizer, suborbits[3].representative)),
             perms -> ForAny(perms, x -> 23113728 ^ x <> 23113728));
end);

Bench.BabyJob("centralizers", function(generators, _)
  Bench.Time("B: centralizer of an involution", {} -> Size(HugeCentralizer(generators, generators[1])), Bench.Is(26489012826931200));
  Bench.Time("B: centralizer of an element of order 3", {} -> Size(HugeCentralizer(generators, generators[2])), Bench.Is(387370509926400));
end);
