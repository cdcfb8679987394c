# Sylow subgroups of marked groups. Subgroups of index prime to `p` lead down to one: preimages from small actions, and centralizers.
# The order of each is known, and rests on the steps before, so that a later step may take it as given.
# This is written in GAP because three of the methods call GAP's own SylowSubgroup on a permutation group.

# The longest orbit that is listed, the highest degree at which GAP is asked, and the largest index at which guessing is tried.
HUGEGRP.SylowLimits := rec(orbit := 50000, degree := 5000, index := 64);

# Whether some short word in `generators` is no element of a group of order `size`.
HUGEGRP.ShowsOtherOrder := function(generators, size)
  local x, i;
  x := Last(generators);
  for i in [1 .. Length(generators) + 10] do
    x := x * Random(generators);
    if not IsOne(x ^ size) then
      return true;
    fi;
  od;
  return false;
end;

HUGEGRP.ShowsOtherPrime := {perms, p} -> HUGEGRP.ShowsOtherOrder(perms, p ^ LogInt(LargestMovedPoint(perms) + 1, p));

# A chain or a tree that is hardly tested. The order of a chain may then be too small, but never too large.
HUGEGRP.RoughChain := {options, generators} -> HUGEGRP.NewChain(HUGEGRP.WithBits(options, 2), generators);

HUGEGRP.GroupKnowingSize := function(generators, size)
  local group;
  group := HUGEGRP.NewGroup(generators, One(generators[1]));
  SetSize(group, size);
  return group;
end;

# The action on a coarse system of blocks that is still no `p`-group, as a function. `perms` are transitive on `degree` points.
HUGEGRP.CoarseAction := function(perms, degree, p)
  local blocks, firsts, numbers, onBlocks, images, coarser, i;
  blocks := Blocks(Group(perms), [1 .. degree]);
  if Length(blocks) = 1 then
    return IdFunc;
  fi;
  firsts := List(blocks, block -> block[1]);
  numbers := ListWithIdenticalEntries(degree, 0);
  for i in [1 .. Length(blocks)] do
    numbers{blocks[i]} := ListWithIdenticalEntries(Length(blocks[i]), i);
  od;
  onBlocks := x -> PermList(numbers{OnTuples(firsts, x)});
  images := List(perms, onBlocks);
  if not HUGEGRP.ShowsOtherPrime(images, p) then
    return IdFunc;
  fi;
  coarser := HUGEGRP.CoarseAction(images, Length(blocks), p);
  return x -> coarser(onBlocks(x));
end;

# A homomorphism from the group of `chain` onto a small permutation group that is no `p`-group, as a function; or fail.
HUGEGRP.SmallAction := function(step, chain, p)
  local options, group, point, orbit, perms, coarse;
  if IsHugeCompositionTree(chain) then
    return fail;
  fi;
  options := step();
  # Only members are mapped, and they keep a whole orbit. So the kernel's test of that takes no share of the bound.
  if IsInt(options.bits) then
    options := HUGEGRP.WithBits(options, HUGEGRP.DefaultBits);
  fi;
  group := HUGEGRP.Call(options, "group", chain!.handle);
  for point in HUGEGRP.Call(options, "base", chain!.handle) do
    if point[1] = "subgroups" or HUGEGRP.Call(options, "estimate", group, point) > HUGEGRP.SylowLimits.orbit then
      return fail;
    fi;
    orbit := HUGEGRP.Call(step(), "orbit", group, point);
    perms := List(HUGEGRP.Call(options, "action", orbit), handle -> HUGEGRP.GapPerm(options, handle));
    if HUGEGRP.ShowsOtherPrime(perms, p) then
      coarse := HUGEGRP.CoarseAction(perms, HUGEGRP.Call(options, "length", orbit), p);
      if LargestMovedPoint(List(perms, coarse)) > HUGEGRP.SylowLimits.degree then
        return fail;
      fi;
      return x -> coarse(HUGEGRP.GapPerm(options, HUGEGRP.Call(options, "action", orbit, chain!.ambient.native(options, x))));
    fi;
  od;
  return fail;
end;

# The subgroup of this order, with few of the members that `random()` gives.
HUGEGRP.GeneratedByRandom := function(step, random, size)
  local generators, chain, found;
  generators := [random()];
  repeat
    Append(generators, List([0 .. QuoInt(Length(generators), 6)], _ -> random()));
    chain := HUGEGRP.RoughChain(step(), generators);
    if Size(chain) >= size and IsHugeCompositionTree(chain) then
      chain := HUGEGRP.NewChain(step(), generators);
    fi;
    found := Size(chain);
    if found > size or Length(generators) > 2 * Log2Int(size) + 100 then
      HUGEGRP.Fault(step(), "internal error, please report it: a subgroup does not have the order that it should");
    fi;
  until found = size;
  return HUGEGRP.GroupKnowingSize(Filtered(generators, x -> not IsOne(x)), size);
end;

# The preimage in `H` of a Sylow subgroup of a small action, or fail.
HUGEGRP.SylowPreimage := function(step, H, chain, p)
  local action, image, words, sylow;
  action := HUGEGRP.SmallAction(step, chain, p);
  if action = fail then
    return fail;
  fi;
  image := GroupWithGenerators(List(GeneratorsOfGroup(H), action));
  words := HUGEGRP.NewChain(step(), image);
  SetSize(image, Size(words));
  sylow := SylowSubgroup(image, p);
  return HUGEGRP.GeneratedByRandom(step, function()
    local x;
    x := Random(chain);
    return x * ResultOfStraightLineProgram(HugeSLP(words, LeftQuotient(action(x), Random(sylow))), GeneratorsOfGroup(H));
  end, Size(H) / Size(image) * Size(sylow));
end;

# A Sylow subgroup from random `p`-elements; or fail. At a small index, many of them lie in any one.
HUGEGRP.GuessedSylow := function(step, H, chain, p)
  local size, index, generators, known, tries, x, larger;
  size := p ^ PValuation(Size(H), p);
  index := Size(chain) / size;
  if index > HUGEGRP.SylowLimits.index then
    return fail;
  fi;
  generators := [];
  known := [chain!.ambient.one];
  tries := 0;
  while Size(known) < size and tries < 10 * index do
    tries := tries + 1;
    x := Random(chain) ^ index;
    if not x in known and not HUGEGRP.ShowsOtherOrder(Concatenation(generators, [x]), size) then
      larger := HUGEGRP.RoughChain(step(), Concatenation(generators, [x]));
      if size mod Size(larger) = 0 then
        Add(generators, x);
        known := larger;
        tries := 0;
      fi;
    fi;
  od;
  if Size(known) < size or Size(HUGEGRP.NewChain(step(), generators)) <> size then
    return fail;
  fi;
  return HUGEGRP.GroupKnowingSize(generators, size);
end;

# Some [order, element] from `chain` whose orders are powers of `p`, the largest first.
HUGEGRP.PrimeElements := function(chain, p)
  local elements, tries, x, order;
  elements := [];
  tries := 40 + Minimum(4 * p, 2000);
  while tries > 0 and Length(elements) < 8 do
    tries := tries - 1;
    x := Random(chain);
    order := Order(x);
    if order mod p = 0 then
      Add(elements, [p ^ PValuation(order, p), x ^ (order / p ^ PValuation(order, p))]);
    fi;
  od;
  SortBy(elements, pair -> -pair[1]);
  return elements;
end;

# A number that conjugate elements share.
HUGEGRP.ClassInvariant := function(x)
  if IsPerm(x) then
    return NrMovedPoints(x);
  elif IsMatrix(x) and IsFFECollColl(x) then
    return RankMat(x - One(x));
  fi;
  return 0;
end;

# A cyclic Sylow subgroup of `H`, or a proper centralizer that holds a Sylow subgroup, or fail. One lies in the centralizer of each
# element of its centre, and powers of large `p`-elements are often such.
HUGEGRP.SylowCentralizer := function(step, H, chain, p)
  local size, elements, invariants, firsts, z, C;
  size := p ^ PValuation(Size(H), p);
  elements := HUGEGRP.PrimeElements(chain, p);
  if not IsEmpty(elements) and elements[1][1] = size then
    return HUGEGRP.GroupKnowingSize([elements[1][2]], size);
  fi;
  elements := Filtered(List(elements, pair -> pair[2] ^ (pair[1] / p)), z -> not HUGEGRP.Centralizes(H, z));
  # An element that looks like an earlier one most likely fails like it.
  invariants := List(elements, HUGEGRP.ClassInvariant);
  firsts := Set(invariants, invariant -> Position(invariants, invariant));
  for z in elements{Concatenation(firsts, Difference([1 .. Length(elements)], firsts))} do
    C := HUGEGRP.Centralizer(HUGEGRP.WithSize(step(), Size(H)), H, z);
    if Size(C) mod size = 0 then
      return C;
    fi;
  od;
  return fail;
end;

# A tree has no orbits, and a faithful image would need a chain too.
HUGEGRP.SylowPreimageByChain := function(step, H, chain, p)
  local options;
  if not IsHugeCompositionTree(chain) then
    return fail;
  fi;
  options := HUGEGRP.WithSize(step(), Size(H));
  return HUGEGRP.SylowPreimage(step, H, HUGEGRP.Sifter(options, H, HUGEGRP.Ambient(options, H, []), ["chain", []], false), p);
end;

HUGEGRP.SylowInImage := function(step, H, _, p)
  local map, sylow;
  map := HUGEGRP.PermRep(HUGEGRP.WithSize(step(), Size(H)), H, fail);
  sylow := SylowSubgroup(Range(map), p);
  return HUGEGRP.GroupKnowingSize(List(SmallGeneratingSet(sylow), x -> PreImagesRepresentative(map, x)), Size(sylow));
end;

# Each gives a proper subgroup of `H` whose index is prime to `p`, or fail.
HUGEGRP.SylowMethods := [["small-action", HUGEGRP.SylowPreimage], ["random-elements", HUGEGRP.GuessedSylow],
                         ["centralizer", HUGEGRP.SylowCentralizer], ["action-of-chain", HUGEGRP.SylowPreimageByChain],
                         ["faithful-image", HUGEGRP.SylowInImage]];

HUGEGRP.InstallHandOver(SylowSubgroupOp, ReturnTrue, [IsGroup, IsPosInt], function(options, G, p)
  local step, size, H, chain;
  HUGEGRP.RequireLarge(options, G);
  step := HUGEGRP.Steps(options);
  size := p ^ PValuation(Size(G), p);
  if size = 1 then
    return HUGEGRP.Result(options, G, [], 1);
  fi;
  H := G;
  chain := HUGEGRP.StructureOf(G);
  while Size(H) > size do
    H := HUGEGRP.FirstAnswer(options, "Sylow subgroup", HUGEGRP.SylowMethods, [step, H, chain, p]);
    if not HasHUGEGRP_Chain(H) then
      HUGEGRP.ChainFromSize(step(), H);
    fi;
    chain := HUGEGRP_Chain(H);
  od;
  H := HUGEGRP.ResultLike(options, G, H);
  SetIsPGroup(H, true);
  SetPrimePGroup(H, p);
  return H;
end);
