# Centres, centralizers and normalizers of cyclic subgroups in marked groups.

HUGEGRP.HasSmallImage := G -> HasNiceMonomorphism(G) and HUGEGRP_IsPermRep(NiceMonomorphism(G))
                              and LargestMovedPoint(Range(NiceMonomorphism(G))) < HUGEGRP.Small.orbit;

# Whether a permutation image of `G` is likely to be costlier than doing without.
HUGEGRP.IsLarge := function(options, G)
  if HUGEGRP.HasModerateDegree(G) or HUGEGRP.HasSmallImage(G) or not HUGEGRP.AttachChain(options.caller, G) then
    return false;
  fi;
  return IsPermGroup(G) or IsHugePermCollection(G) or IsHugeCompositionTree(HUGEGRP.StructureOf(G))
         or MaximumList(HugeOrbitLengths(HUGEGRP.StructureOf(G)), 0) > HUGEGRP.Small.orbit;
end;

HUGEGRP.RequireLarge := function(options, G)
  if not HUGEGRP.IsLarge(options, G) then
    HUGEGRP.Decline(options, "GAP's method is as good in a permutation image");
  fi;
end;

# The subgroup of `G` with these generators and this order, which rests on the steps under `options`.
HUGEGRP.Result := function(options, G, generators, size)
  local subgroup;
  subgroup := HUGEGRP.NewGroup(List(generators, x -> HUGEGRP.HeldLike(G, x)), One(G));
  SetSize(subgroup, size);
  HUGEGRP.SetStoredBound(subgroup, HUGEGRP.BoundOfCall(options));
  return HUGEGRP.AsSubgroup(options, G, subgroup);
end;

# The same for the last of those steps, `H`, whose chain it keeps.
HUGEGRP.ResultLike := function(options, G, H)
  local subgroup;
  subgroup := HUGEGRP.Result(options, G, GeneratorsOfGroup(H), Size(H));
  if HUGEGRP.HasLiveChain(H) and HUGEGRP.AreHeldLike(G, [H]) then
    HUGEGRP.KeepChain(options, subgroup, HUGEGRP_Chain(H)!.ambient, HUGEGRP_Chain(H)!.handle);
  fi;
  return subgroup;
end;

HUGEGRP.Centralizes := {G, x} -> ForAll(GeneratorsOfGroup(G), g -> HUGEGRP.AreSame(g * x, x * g));

HUGEGRP.CentralizerBySteps := function(step, G, H)
  local C, generators, elements, x;
  C := G;
  # Random elements have smaller centralizers than most generators, and leave less to do.
  # Their words are short, since `H` may be infinite.
  generators := GeneratorsOfGroup(H);
  elements := List([1 .. Minimum(2, Length(generators) - 1)], _ -> Product([1 .. 20 + 2 * Length(generators)], _ -> Random(generators)));
  for x in Concatenation(elements, generators) do
    if not HUGEGRP.Centralizes(C, x) then
      C := HUGEGRP.Centralizer(step(), C, x);
    fi;
  od;
  return C;
end;

HUGEGRP.CentralizerOfSubgroup := function(options, G, H)
  HUGEGRP.RequireLarge(options, G);
  return HUGEGRP.ResultLike(options, G, HUGEGRP.CentralizerBySteps(HUGEGRP.Steps(options), G, H));
end;

HUGEGRP.InstallHandOver(CentralizerOp, IsIdenticalObj, [IsGroup, IsGroup], HUGEGRP.CentralizerOfSubgroup);

HUGEGRP.InstallHandOver(Centre, ReturnTrue, [IsGroup], function(options, G)
  local centre;
  centre := HUGEGRP.CentralizerOfSubgroup(options, G, G);
  SetIsCommutative(centre, true);
  return HUGEGRP.AsNormal(centre);
end);

# The normalizer of <x> has an element for each exponent that keeps `x` in its class. These are a subgroup of the units.
HUGEGRP.CyclicNormalizer := function(options, G, x)
  local step, order, C, ambient, classes, generators, kept, refuted, units, multiples, k, found;
  step := HUGEGRP.Steps(options);
  order := HUGEGRP.OrderOfElement(options, x);
  if order > 10 ^ 5 then
    HUGEGRP.Error(options, "there are too many exponents");
  fi;
  C := HUGEGRP.Centralizer(step(), G, x);
  ambient := HUGEGRP.Ambient(options, G, [x]);
  classes := HUGEGRP.Classes(options, G, ambient, "<x>", [x]);
  generators := ShallowCopy(GeneratorsOfGroup(C));
  kept := [1];
  refuted := [];
  units := Filtered(PrimeResidues(order), k -> k > 1 and IsPrimePowerInt(OrderMod(k, order)));
  SortBy(units, k -> OrderMod(k, order));
  for k in units do
    multiples := Set(ListX([1 .. OrderMod(k, order)], kept, {e, a} -> PowerModInt(k, e, order) * a mod order));
    if Length(multiples) > Length(kept) and Size(G) / Size(C) mod Length(multiples) = 0 and ForAll(refuted, a -> not a in multiples) then
      found := HUGEGRP.Identify(step(), ambient, classes, [x], x ^ k);
      if found = fail then
        Add(refuted, k);
      else
        Add(generators, ambient.gap(options, found[2]));
        kept := multiples;
      fi;
    fi;
  od;
  HUGEGRP_RELEASE(classes);
  return HUGEGRP.Result(options, G, generators, Size(C) * Length(kept));
end;

# A generator of `H`, or fail if it is trivial or not seen to be cyclic.
HUGEGRP.CyclicGenerator := function(options, G, H)
  local generators, orders;
  generators := Filtered(GeneratorsOfGroup(H), x -> not IsOne(x));
  if Length(generators) <= 1 then
    return First(generators, ReturnTrue);
  elif not IsAbelian(H) then
    return fail;
  fi;
  orders := List(generators, x -> HUGEGRP.OrderOfElement(options, x));
  if infinity in orders or HUGEGRP.SizeLike(options, G, H) <> Lcm(orders) then
    return fail;
  fi;
  # For each prime, a generator of its Sylow subgroup.
  return Product(PrimeDivisors(Lcm(orders)), function(p)
    local best;
    best := PositionMaximum(orders, order -> PValuation(order, p));
    return generators[best] ^ (orders[best] / p ^ PValuation(orders[best], p));
  end);
end;
